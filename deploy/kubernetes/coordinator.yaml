apiVersion: v1
kind: Service
metadata:
  name: nestgrid-coordinator
  labels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: coordinator}
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: coordinator}
  ports:
    - {name: grpc, port: 7420, targetPort: grpc}
    - {name: https, port: 7421, targetPort: https}
    - {name: nats, port: 7422, targetPort: nats}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: nestgrid-coordinator
  labels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: coordinator}
spec:
  # A second replica would be a second cluster, with its own runs.
  replicas: 1
  serviceName: nestgrid-coordinator
  selector:
    matchLabels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: coordinator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: coordinator}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 15
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          # Give the name under which you pushed the image, here and in worker.yaml.
          image: nestgrid
          imagePullPolicy: IfNotPresent
          args:
            - coordinator
            - --data=/data
            - --credentials=/credentials/coordinator.pem
            - --listen=:7420
            - --http=:7421
            - --nats-listen=:7422
            - --json
          ports:
            - {name: grpc, containerPort: 7420}
            - {name: https, containerPort: 7421}
            - {name: nats, containerPort: 7422}
          # It reads every run's file before it answers.
          startupProbe:
            httpGet: {path: /healthz, port: https, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /healthz, port: https, scheme: HTTPS}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: https, scheme: HTTPS}
            periodSeconds: 5
            timeoutSeconds: 5
          # Allow for a few times the largest plan.
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: runs, mountPath: /data}
            - {name: credentials, mountPath: /credentials, readOnly: true}
      volumes:
        - name: credentials
          secret:
            secretName: nestgrid-coordinator
            defaultMode: 0440
            items: [{key: coordinator.pem, path: coordinator.pem}]
  volumeClaimTemplates:
    - metadata: {name: runs}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
