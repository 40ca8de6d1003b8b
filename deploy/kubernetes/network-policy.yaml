apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: nestgrid-coordinator
  labels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: coordinator}
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: coordinator}
  # It makes no connection of its own. An external NATS needs a rule here and below.
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: worker}
      ports: [{port: 7420}, {port: 7422}]
    - from:
        - podSelector:
            matchLabels: {nestgrid-client: "true"}
      ports: [{port: 7420}]
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
      ports: [{port: 7421}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: nestgrid-worker
  labels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: worker}
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: worker}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
      ports: [{port: 7421}]
  egress:
    - to:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: coordinator}
      ports: [{port: 7420}, {port: 7422}]
    # Name servers are in different places in different clusters.
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
