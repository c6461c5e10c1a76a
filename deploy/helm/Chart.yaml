apiVersion: v2
name: beckon
description: Tells each remote operator which robot to help now.
version: 0.1.0
appVersion: 0.1.0
