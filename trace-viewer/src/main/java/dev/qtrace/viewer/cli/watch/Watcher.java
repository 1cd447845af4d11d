package dev.qtrace.viewer.cli.watch;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.qtrace.viewer.render.metrics.JvmMetrics;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Header;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** All the traces that are being read. Each live one has a thread. Finished ones take turns on one, to spare memory. */
public final class Watcher implements AutoCloseable {
    /** So that Prometheus gets the last figures of a JVM that has gone. */
    private static final Duration LINGER = Duration.ofMinutes(1);

    private static final long CLOSE_SECONDS = 30;

    private record Watched(Follower follower, boolean hasMetrics) {}

    private final Settings settings;
    private final Map<List<Object>, Watched> watched = new ConcurrentHashMap<>();
    private final ExecutorService live = Executors.newCachedThreadPool();
    private final ExecutorService history = Executors.newSingleThreadExecutor();

    public Watcher(Settings settings) {
        this.settings = settings;
    }

    /** Follows the trace that the process {@code pid} is writing. */
    public void follow(Trace trace, long pid) {
        start(trace, pid, true, true);
    }

    /** Starts on what is new in {@code scan}. With {@code once}, no trace is waited for. */
    public void takeUp(TraceScan scan, boolean once) {
        for (TraceScan.Found found : scan.changes()) {
            Trace trace = found.trace();
            start(trace, trace.header().pid(), found.growing() && !once, found.growing() || found.named());
        }
    }

    private void start(Trace trace, long pid, boolean growing, boolean hasMetrics) {
        Header header = trace.header();
        List<Object> identity = List.of(header.traceId(), header.pid(), header.started());
        Watched known = watched.get(identity);
        if (known != null && !known.follower().isResumable()) {
            return;
        }
        Follower follower = new Follower(trace, pid, growing, settings);
        watched.put(identity, new Watched(follower, hasMetrics));
        settings.terminal().tell((growing ? "following " : "reading ") + trace.path() + " (pid " + header.pid() + ")");
        (growing ? live : history).execute(follower);
    }

    /** Forgets the traces that are long over, and returns whether any is still being read. */
    public boolean sweep() {
        watched.values().removeIf(one -> one.follower().isDoneFor(LINGER));
        return watched.values().stream().anyMatch(one -> !one.follower().isDone());
    }

    public List<JvmMetrics> metrics() {
        return watched.values().stream()
                .filter(one -> one.hasMetrics() && one.follower().isUpToDate())
                .map(one -> one.follower().metrics)
                .toList();
    }

    /** Returns when the incidents in progress have been saved. */
    @Override
    public void close() {
        watched.values().forEach(one -> one.follower().leave());
        live.shutdown();
        history.shutdown();
        try {
            if (!live.awaitTermination(CLOSE_SECONDS, SECONDS) || !history.awaitTermination(CLOSE_SECONDS, SECONDS)) {
                settings.terminal().tell("gave up waiting for an incident to be saved");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
