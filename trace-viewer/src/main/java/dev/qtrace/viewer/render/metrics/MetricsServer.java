package dev.qtrace.viewer.render.metrics;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.qtrace.viewer.trace.InputException;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.zip.GZIPOutputStream;

/** Serves {@code /metrics}, and nothing else. */
public final class MetricsServer implements AutoCloseable {
    private static final String PATH = "/metrics";

    private final HttpServer server;
    private final String host;
    private final ExecutorService threads = Executors.newCachedThreadPool();

    /** Throws an {@link InputException} if it cannot listen there. */
    public MetricsServer(InetSocketAddress address, Supplier<List<JvmMetrics>> jvms) {
        host = address.getHostString().contains(":") ? "[" + address.getHostString() + "]" : address.getHostString();
        // Each client has a thread, so the JDK's server is to hang up on slow ones, in seconds, and on too many.
        System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "10");
        System.getProperties().putIfAbsent("sun.net.httpserver.maxRspTime", "30");
        System.getProperties().putIfAbsent("jdk.httpserver.maxConnections", "256");
        try {
            server = HttpServer.create(address, 0);
        } catch (IOException e) {
            String failure = "cannot listen on " + host + ":" + address.getPort() + ": " + InputException.reason(e);
            throw new InputException(failure + "; give another address with --listen", e);
        }
        server.createContext(PATH, exchange -> answer(exchange, jvms.get()));
        server.setExecutor(threads);
        server.start();
    }

    /** In the text format, which every scraper takes whatever it asked for. A client that hangs up is dropped in silence. */
    private static void answer(HttpExchange exchange, List<JvmMetrics> jvms) throws IOException {
        boolean gzip = String.valueOf(exchange.getRequestHeaders().get("Accept-Encoding"))
                .contains("gzip");
        boolean head = exchange.getRequestMethod().equals("HEAD");
        exchange.getResponseHeaders().set("Content-Type", PrometheusTextFormatWriter.CONTENT_TYPE);
        exchange.getResponseHeaders().set("Content-Encoding", gzip ? "gzip" : "identity");
        exchange.sendResponseHeaders(HttpURLConnection.HTTP_OK, head ? -1 : 0);
        try (OutputStream body = gzip ? new GZIPOutputStream(exchange.getResponseBody()) : exchange.getResponseBody()) {
            PrometheusTextFormatWriter.create().write(body, Exposition.of(jvms));
        }
    }

    public String url() {
        return "http://" + host + ":" + server.getAddress().getPort() + PATH;
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
