# Replaces ../autoscaler.yaml where an adapter serves the coordinator's metrics as
# external ones. It asks at once for as many workers as the waiting work calls for.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: nestgrid-worker
  labels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: worker}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: nestgrid-worker}
  minReplicas: 1
  maxReplicas: 64
  metrics:
    - type: External
      external:
        metric: {name: nestgrid_work_seconds_pending}
        # Two minutes for a worker of four cores.
        target: {type: AverageValue, averageValue: "480"}
    # This keeps busy workers from being removed as the backlog shrinks.
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 95}
  behavior:
    scaleUp:
      policies: [{type: Pods, value: 64, periodSeconds: 15}]
    scaleDown: {stabilizationWindowSeconds: 120}
