<!-- Not named logback.xml, so that it never configures a program that uses the client. -->
<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%d{HH:mm:ss.SSS} %-5level %logger{0}: %msg%n</pattern>
    </encoder>
  </appender>

  <logger name="dev.beckon" level="${beckon.log:-INFO}"/>
  <root level="${beckon.libraries.log:-ERROR}">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
