package dev.beckon.console;

import dev.beckon.broker.Ports;
import io.javalin.Javalin;
import io.javalin.util.JavalinException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Serves an instance's probes and metrics. */
public final class WebServer implements AutoCloseable {
  private final Javalin server;
  private final String host;

  private WebServer(Javalin server, String host) {
    this.server = server;
    this.host = host;
  }

  /** What the server reports on. */
  public record Probes(BooleanSupplier healthy, BooleanSupplier ready, Supplier<String> metrics) {}

  public static WebServer start(String host, int port, Probes probes) {
    Ports.check("http-port", port);
    Javalin server =
        Javalin.create(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              config.routes.get("/healthz", http -> answer(http, probes.healthy(), "ok", "failed"));
              config.routes.get(
                  "/readyz", http -> answer(http, probes.ready(), "ready", "catching up"));
              config.routes.get(
                  "/metrics",
                  http ->
                      http.contentType("text/plain; version=0.0.4; charset=utf-8")
                          .result(probes.metrics().get()));
            });
    try {
      return new WebServer(server.start(host, port), host);
    } catch (JavalinException e) {
      throw Ports.inUse("http-port", port, e);
    }
  }

  public String url() {
    return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + server.port();
  }

  private static void answer(
      io.javalin.http.Context http, BooleanSupplier test, String yes, String no) {
    boolean holds = test.getAsBoolean();
    http.status(holds ? 200 : 503).result((holds ? yes : no) + "\n");
  }

  @Override
  public void close() {
    server.stop();
  }
}
