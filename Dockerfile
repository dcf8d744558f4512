FROM oven/bun:1.5.0 AS build
WORKDIR /build
COPY package.json bun.lock bunfig.toml ./
RUN bun install --frozen-lockfile --ignore-scripts
COPY . .
RUN bun src/scripts/image.ts && mkdir /empty

# Only the binary and the C library: no shell and no package manager.
FROM scratch
COPY --from=build /build/dist/image /
# A new volume takes its owner from the folder that it is mounted on.
COPY --from=build --chown=65532:65532 /empty /data
USER 65532:65532
WORKDIR /data
ENV PATH=/usr/local/bin SCOPELAB_HOST=0.0.0.0
EXPOSE 4000
HEALTHCHECK --interval=2s --timeout=5s --retries=15 CMD ["scopelab", "health"]
ENTRYPOINT ["scopelab"]
