package dev.beckon.console;

import static java.util.Objects.requireNonNull;

import dev.beckon.broker.Ports;
import dev.beckon.model.BadInputException;
import dev.beckon.model.Limits;
import dev.beckon.model.UnavailableException;
import io.javalin.Javalin;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.util.JavalinException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Serves an instance's probes, its metrics, the two pages and their API. */
public final class WebServer implements AutoCloseable {
  private static final String POLICY =
      "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'self'";
  private static final Map<String, String> TYPES =
      Map.of("html", "text/html", "css", "text/css", "js", "text/javascript");
  private static final List<String> ASSETS =
      List.of("style.css", "page.js", "charts.js", "console.js", "station.js");

  private final Access access;
  private final Api api;
  private final Javalin server;
  private volatile @Nullable Sources sources;

  /** What the server reports on. These answers need no token. */
  public record Probes(BooleanSupplier healthy, BooleanSupplier ready, Supplier<String> metrics) {}

  /** Starts at once, so that probes are answered while the rest starts. */
  public WebServer(Access access, int port, TeleopLink link, Probes probes) {
    Ports.check("http-port", port);
    this.access = access;
    api = new Api(this::sources, access, link);
    server =
        Javalin.create(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              config.http.maxRequestSize = Limits.RECORD_BYTES;
              config.router.ignoreTrailingSlashes = false;
              route(config.routes, probes);
            });
    try {
      server.start(InetAddress.getByName(access.host()).getHostAddress(), port);
    } catch (UnknownHostException e) {
      throw new BadInputException(
          "http-host: " + BadInputException.quote(access.host()) + " is not an address");
    } catch (JavalinException e) {
      throw Ports.inUse("http-port", port, e);
    }
  }

  /** Lets the API answer. */
  public void serve(Sources from) {
    sources = from;
  }

  public String url() {
    return "http://" + access.host() + ":" + server.port();
  }

  private Sources sources() {
    Sources known = sources;
    if (known == null) {
      throw new UnavailableException("Beckon is starting", null);
    }
    return known;
  }

  private void route(RoutesConfig routes, Probes probes) {
    routes.before(
        http -> {
          http.header("Content-Security-Policy", POLICY)
              .header("X-Content-Type-Options", "nosniff");
          http.header("Cache-Control", "no-store").header("Referrer-Policy", "same-origin");
          http.header("Cross-Origin-Resource-Policy", "same-origin");
          access.checkSite(http);
        });
    routes.get("/healthz", http -> answer(http, probes.healthy(), "ok", "failed"));
    routes.get("/readyz", http -> answer(http, probes.ready(), "ready", "catching up"));
    routes.get(
        "/metrics",
        http ->
            http.contentType("text/plain; version=0.0.4; charset=utf-8")
                .result(probes.metrics().get()));
    routes.get("/", http -> file(http, "console.html"));
    routes.get("/station/<id>", http -> file(http, "station.html"));
    ASSETS.forEach(name -> routes.get("/assets/" + name, http -> file(http, name)));
    api.addTo(routes);
    routes.exception(
        Exception.class,
        (e, http) -> {
          LoggerFactory.getLogger(WebServer.class).error("A request failed", e);
          http.status(500);
        });
    routes.exception(BadInputException.class, (e, http) -> refuse(http, 400, e));
    routes.exception(UnavailableException.class, (e, http) -> refuse(http, 503, e));
    routes.exception(HttpResponseException.class, (e, http) -> refuse(http, e.getStatus(), e));
  }

  private static void file(Context http, String name) {
    http.contentType(TYPES.get(name.substring(name.indexOf('.') + 1)) + "; charset=utf-8");
    http.result(requireNonNull(WebServer.class.getResourceAsStream(name), name));
  }

  private static void answer(Context http, BooleanSupplier test, String yes, String no) {
    boolean holds = test.getAsBoolean();
    http.status(holds ? 200 : 503).result((holds ? yes : no) + "\n");
  }

  private static void refuse(Context http, int status, Exception why) {
    http.status(status).json(Map.of("error", String.valueOf(why.getMessage())));
  }

  @Override
  public void close() {
    api.stop();
    server.stop();
  }
}
