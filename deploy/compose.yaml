# A cluster on one machine. See docs/deploy.md.
#
#   export NESTGRID_COORDINATOR_PEM="$(cat secrets/coordinator.pem)" NESTGRID_WORKER_PEM="$(cat secrets/worker.pem)"
#   docker compose -f deploy/compose.yaml -p nestgrid up -d --scale worker=4
#
# Credentials go in as text, because a mounted file would keep its owner and
# mode, and the container's user could not read it.

x-common: &common
  image: ${NESTGRID_IMAGE:-nestgrid}
  # A missing image must not be fetched from whoever has that name elsewhere.
  pull_policy: never
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: {driver: json-file, options: {max-size: 10m, max-file: "3"}}

services:
  coordinator:
    <<: *common
    command:
      - coordinator
      - --data=/data
      - --listen=:7420
      - --http=:7421
      - --nats-listen=:7422
      - --heartbeat=${NESTGRID_HEARTBEAT:-1s}
      - --json
    environment:
      NESTGRID_CREDENTIALS: ${NESTGRID_COORDINATOR_PEM:?set it to the text of coordinator.pem, from nestgrid credentials}
    ports:
      - 127.0.0.1:${NESTGRID_PORT:-7420}:7420
      - 127.0.0.1:${NESTGRID_HTTP_PORT:-7421}:7421
    volumes: ["runs:/data"]
    networks: [grid, outside]

  worker:
    <<: *common
    command:
      - worker
      - --server=coordinator:7420
      - --threads=${NESTGRID_THREADS:-0}
      - --json
    environment:
      NESTGRID_CREDENTIALS: ${NESTGRID_WORKER_PEM:?set it to the text of worker.pem, from nestgrid credentials}
    networks: [grid]

networks:
  # Workers have no route out. Ports cannot be published from such a network.
  grid: {internal: true}
  outside: {}

volumes:
  runs: {}
