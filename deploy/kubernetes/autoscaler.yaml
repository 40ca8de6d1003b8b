# A worker is either flat out or idle, so a target of 50% doubles the workers for
# as long as there is work for all. It needs only the metrics server.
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
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 50}
  behavior:
    # Long enough to span the pause between a run's rounds.
    scaleDown: {stabilizationWindowSeconds: 120}
