package dev.qtrace.watching;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Launch;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;

/** A {@code qtrace watch} on a free loopback port. */
record Watch(Fork fork, String address) implements AutoCloseable {
    static final String PROGRAM = "dev.qtrace.programs.watching.Recovering";

    static Watch of(Object source) {
        Fork fork = Launch.viewer("watch", source, "--listen", "127.0.0.1:0", "--hold", "5s")
                .start();
        String told = fork.awaitStderr("/metrics").stderr();
        return new Watch(fork, told.substring(told.indexOf("127.0.0.1"), told.indexOf("/metrics")));
    }

    String metrics() {
        return get("http://" + address + "/metrics");
    }

    /** Empty while the server is not ready. */
    static String get(String url) {
        try (InputStream body = URI.create(url).toURL().openStream()) {
            return new String(body.readAllBytes(), UTF_8);
        } catch (IOException notReady) {
            return "";
        }
    }

    @Override
    public void close() {
        fork.close();
    }
}
