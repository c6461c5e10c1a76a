# Build deploy/Dockerfile, push it where your cluster can pull it, and name it here.
image: beckon:0.1.0
replicas: 2

kafka:
  bootstrapServers: kafka:9092
  # A Secret with the key client.properties, for TLS and SASL. It is mounted at /etc/beckon.
  configSecret: ""

# A Secret with the keys supervisor and station: two tokens of at least 16 characters.
tokenSecret: beckon-tokens

# Any option of `beckon run`, by its name. Quote the values.
options:
  shards: "6"
  threads: "1"
  log-format: json

resources:
  requests: {cpu: "1", memory: 2Gi}
  limits: {memory: 2Gi}
