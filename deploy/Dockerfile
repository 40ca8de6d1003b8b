# The context is a folder that holds a static binary. From the repository's root:
#
#   CGO_ENABLED=0 GOOS=linux go build -trimpath -o dist/image/nestgrid ./cmd/nestgrid
#   docker build -f deploy/Dockerfile -t nestgrid dist/image

# /work is the place to mount models.
FROM scratch AS base
WORKDIR /work

FROM base
# There is no mkdir, so this copies an empty folder. A new volume mounted here
# takes its owner. VOLUME would give every worker a volume that it never uses.
COPY --from=base --chown=65532:65532 /work /data
# Under a strict umask, only its owner can run the binary.
COPY --chown=65532:65532 nestgrid /nestgrid
# Kubernetes can tell that a user is not root only from a number.
USER 65532:65532
ENV NESTGRID_DATA=/data
# gRPC, probes and metrics, NATS.
EXPOSE 7420 7421 7422
ENTRYPOINT ["/nestgrid"]
CMD ["--help"]
