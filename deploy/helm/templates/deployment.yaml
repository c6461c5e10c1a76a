apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ .Release.Name }}
spec:
  replicas: {{ .Values.replicas }}
  # Time for a new pod's standbys to warm before the next one goes.
  minReadySeconds: 60
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  selector:
    matchLabels: &labels
      app.kubernetes.io/name: beckon
      app.kubernetes.io/instance: {{ .Release.Name }}
  template:
    metadata:
      labels: *labels
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: *labels
      containers:
        - name: beckon
          image: {{ .Values.image | quote }}
          ports:
            - {name: http, containerPort: 8080}
          env:
            - name: BECKON_BOOTSTRAP_SERVERS
              value: {{ .Values.kafka.bootstrapServers | quote }}
            - name: BECKON_HTTP_HOST
              value: 0.0.0.0
            {{- range list "supervisor" "station" }}
            - name: BECKON_{{ upper . }}_TOKEN
              valueFrom:
                secretKeyRef: {name: {{ $.Values.tokenSecret | quote }}, key: {{ . }}}
            {{- end }}
            {{- if .Values.kafka.configSecret }}
            - name: BECKON_COMMAND_CONFIG
              value: /etc/beckon/client.properties
            {{- end }}
            {{- range $name, $value := .Values.options }}
            - name: BECKON_{{ $name | upper | replace "-" "_" }}
              value: {{ $value | quote }}
            {{- end }}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
            # A rebalance should not take the console away.
            failureThreshold: 6
          resources: {{ toJson .Values.resources }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            {{- if .Values.kafka.configSecret }}
            - {name: kafka, mountPath: /etc/beckon, readOnly: true}
            {{- end }}
      volumes:
        - {name: tmp, emptyDir: {}}
        {{- if .Values.kafka.configSecret }}
        - name: kafka
          secret:
            secretName: {{ .Values.kafka.configSecret }}
        {{- end }}
