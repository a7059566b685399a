export default {
  agentRules: false,
  // Not the checkout's root, from which Next.js would take Foyer's own instrumentation.ts and proxy.ts.
  turbopack: { root: import.meta.dirname },
  experimental: { turbopackFileSystemCacheForBuild: false },
  typescript: { ignoreBuildErrors: true },
};
