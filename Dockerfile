# Untested: this file has not been run through a Docker engine. It installs the same tarball that
# `npm run test:packages` proves.
FROM node:22-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN mkdir /packed && npm pack --pack-destination /packed

FROM node:22-bookworm-slim
WORKDIR /app
RUN --mount=from=build,source=/packed,target=/packed \
    npm install --no-save --no-audit --no-fund /packed/foyer-*.tgz \
    && npm cache clean --force \
    && install -d -o node -g node /data
ENV PATH=/app/node_modules/.bin:$PATH HOST=0.0.0.0 PORT=3000 FOYER_DATA_DIR=/data
USER node
WORKDIR /data
VOLUME /data
EXPOSE 3000
HEALTHCHECK --start-period=60s \
    CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/readyz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
CMD ["foyer", "start"]
