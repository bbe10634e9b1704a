# From the repository's root: docker build -f infra/deploy/Dockerfile --target worker .
FROM node:22-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --include=dev \
  && (cd infra/deploy && npm ci --include=dev && npm run build && npm prune --omit=dev) \
  && npm prune --omit=dev --ignore-scripts

FROM public.ecr.aws/lambda/nodejs:22 AS orchestrator
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/infra/deploy infra/deploy
CMD ["infra/deploy/lambda.handler"]

FROM node:22-slim AS worker
# The Temporal SDK's native core takes its TLS roots from the system.
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
USER node
ENTRYPOINT ["node", "dist/cli/main.js"]
CMD ["worker"]
