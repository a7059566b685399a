import type { NextConfig } from "next";

// Nothing here depends on a setting: one build serves any network.
const nextConfig: NextConfig = {
  agentRules: false,
  poweredByHeader: false,
  devIndicators: false,
  images: { unoptimized: true },
  // Return URLs pass through proxy.ts, which must not rewrite them.
  skipProxyUrlNormalize: true,
  // `npm run check` runs the type checker.
  typescript: { ignoreBuildErrors: true },
  headers: () => [{ source: "/:path*", headers: [{ key: "x-content-type-options", value: "nosniff" }] }],
};

export default nextConfig;
