package dev.qtrace.viewer.render.metrics;

import com.sun.net.httpserver.HttpServer;
import dev.qtrace.viewer.trace.InputException;
import io.prometheus.metrics.exporter.httpserver.MetricsHandler;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/** Serves {@code /metrics}, and nothing else. */
public final class MetricsServer implements AutoCloseable {
    private static final String PATH = "/metrics";
    private static final int THREADS = 4;

    private final HttpServer server;
    private final String host;
    private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);

    /** Throws an {@link InputException} if it cannot listen there. */
    public MetricsServer(InetSocketAddress address, Supplier<List<JvmMetrics>> jvms) {
        host = address.getHostString().contains(":") ? "[" + address.getHostString() + "]" : address.getHostString();
        try {
            server = HttpServer.create(address, 0);
        } catch (IOException e) {
            String failure = "cannot listen on " + host + ":" + address.getPort() + ": " + InputException.reason(e);
            throw new InputException(failure + "; give another address with --listen", e);
        }
        PrometheusRegistry registry = new PrometheusRegistry();
        registry.register((MultiCollector) () -> Exposition.of(jvms.get()));
        server.createContext(PATH, new MetricsHandler(registry));
        server.setExecutor(threads);
        server.start();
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
