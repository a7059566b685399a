import type { NextConfig } from "next";

// Nothing here depends on a setting: one build serves any network.
const nextConfig: NextConfig = {
  agentRules: false,
  poweredByHeader: false,
  devIndicators: false,
  images: { unoptimized: true },
  // Return URLs pass through proxy.ts, which must not rewrite them.
  skipProxyUrlNormalize: true,
  // It starts its threads from its own files.
  serverExternalPackages: ["piscina"],
  // Not guessed from lock files further up, which would put this machine's folders into the build.
  turbopack: { root: __dirname },
  experimental: {
    // They would be two thirds of the package, and the log does not use them.
    turbopackSourceMaps: false,
    // Writing it takes as long as the build.
    turbopackFileSystemCacheForBuild: false,
  },
  // `npm run check` runs the type checker.
  typescript: { ignoreBuildErrors: true },
  headers: () => [
    { source: "/:path*", headers: [{ key: "x-content-type-options", value: "nosniff" }] },
    // Sites load these, also those with Cross-Origin-Embedder-Policy. They are the same for everyone.
    ...["/foyer.js", "/foyer.css", "/brand/:mark", "/avatars/:user"].map((source) => ({
      source,
      headers: [
        { key: "cross-origin-resource-policy", value: "cross-origin" },
        { key: "access-control-allow-origin", value: "*" },
      ],
    })),
  ],
};

export default nextConfig;
