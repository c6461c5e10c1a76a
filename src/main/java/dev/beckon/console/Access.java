package dev.beckon.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.beckon.model.BadInputException;
import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.UnauthorizedResponse;
import java.security.MessageDigest;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Who may use the API. On loopback, anyone on this machine; elsewhere, whoever has a token. Tokens
 * go in a header, never in a cookie, so a browser cannot be tricked into sending one.
 */
public final class Access {
  private static final int SHORTEST_TOKEN = 16;
  private static final Pattern LOOPBACK_HOST =
      Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");

  private final String host;
  private final @Nullable String supervisorToken;
  private final @Nullable String stationToken;

  public Access(String host, @Nullable String supervisorToken, @Nullable String stationToken) {
    this.host = host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host;
    this.supervisorToken = supervisorToken;
    this.stationToken = stationToken;
    if (supervisorToken == null
        && stationToken == null
        && LOOPBACK_HOST.matcher(this.host).matches()) {
      return;
    }
    if (supervisorToken == null || stationToken == null) {
      throw new BadInputException(
          "--supervisor-token and --station-token are both needed, once one is given or --http-host is not loopback");
    }
    String form = "[!-~]{" + SHORTEST_TOKEN + ",}";
    if (supervisorToken.equals(stationToken)
        || !supervisorToken.matches(form)
        || !stationToken.matches(form)) {
      throw new BadInputException(
          "the two tokens must differ, and each have at least "
              + SHORTEST_TOKEN
              + " ASCII characters and no space");
    }
  }

  /** The address to bind to, as a URL spells it. */
  String host() {
    return host;
  }

  /** Refuses a request that another site's page has made. */
  void checkSite(Context http) {
    String target = requireNonNullElse(http.header("Host"), "");
    // Without tokens, a name that an attacker points at this machine would make their page ours.
    if (supervisorToken == null && !LOOPBACK_HOST.matcher(target).matches()) {
      throw new ForbiddenResponse(
          "without tokens, the host must be localhost or a loopback address");
    }
    String origin = http.header("Origin");
    if (origin != null
        && !origin.equalsIgnoreCase("http://" + target)
        && !origin.equalsIgnoreCase("https://" + target)) {
      throw new ForbiddenResponse("the request comes from another site");
    }
  }

  /** A supervisor may also take a station's seat; a station may not supervise. */
  void checkToken(Context http, boolean supervising) {
    if (supervisorToken == null || bears(http, supervisorToken)) {
      return;
    }
    if (stationToken == null || !bears(http, stationToken)) {
      http.header("WWW-Authenticate", "Bearer");
      throw new UnauthorizedResponse("a token is needed");
    }
    if (supervising) {
      throw new ForbiddenResponse("this needs the supervisors' token");
    }
  }

  private static boolean bears(Context http, String token) {
    String given =
        requireNonNullElse(http.header("Authorization"), "").replaceFirst("(?i)^bearer +", "");
    return MessageDigest.isEqual(given.getBytes(UTF_8), token.getBytes(UTF_8));
  }
}
