apiVersion: apps/v1
kind: Deployment
metadata:
  name: nestgrid-worker
  labels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: worker}
spec:
  # The autoscaler owns the number of replicas.
  selector:
    matchLabels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: nestgrid, app.kubernetes.io/component: worker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 15
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: nestgrid
          imagePullPolicy: IfNotPresent
          args:
            - worker
            - --server=nestgrid-coordinator:7420
            - --credentials=/credentials/worker.pem
            - --http=:7421
            - --json
          ports:
            - {name: https, containerPort: 7421}
          # Every core is busy, so an answer can be slow.
          livenessProbe:
            httpGet: {path: /healthz, port: https, scheme: HTTPS}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: https, scheme: HTTPS}
            periodSeconds: 5
            timeoutSeconds: 5
          # The CPU limit sets the number of threads.
          resources:
            requests: {cpu: "4", memory: 1Gi}
            limits: {cpu: "4", memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: credentials, mountPath: /credentials, readOnly: true}
      volumes:
        - name: credentials
          secret:
            secretName: nestgrid-worker
            defaultMode: 0440
            items: [{key: worker.pem, path: worker.pem}]
