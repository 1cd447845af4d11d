package dev.qtrace.blockers;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.Trace;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** A thread that blocks on a socket has its peer in the trace, by an ordinal and a port. */
@EnabledOnOs(OS.LINUX)
class PeersIT {
    private static final List<String> OUTBOUND = List.of("reader", "timed", "writer");

    @OnOldestAndNewestJvm
    void fromTheStart(Jvm jvm) throws IOException {
        assertPeers(jvm, false, false);
    }

    @OnEachJvm
    void inCallsThatBeganBeforeAnAttach(Jvm jvm) throws IOException {
        assertPeers(jvm, false, true);
    }

    @OnEachJvm(from = 21)
    void ofVirtualThreads(Jvm jvm) throws IOException {
        assertPeers(jvm, true, false);
    }

    private static void assertPeers(Jvm jvm, boolean virtual, boolean attach) throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
                Fork fork = start(jvm, silent.getLocalPort(), virtual, attach)) {
            int ownPort = Integer.parseInt(fork.stdout().replaceFirst("(?s).*port=(\\d+).*", "$1"));
            fork.awaitTrace(
                    "the peers",
                    trace -> List.of("reader", "timed", "writer", "caller", "handler").stream()
                            .allMatch(thread -> withPeer(trace, thread).isPresent()));
            Trace trace = fork.finish().succeeded().trace();
            JsonNode reader = withPeer(trace, "reader").orElseThrow();
            JsonNode caller = withPeer(trace, "caller").orElseThrow();
            JsonNode handler = withPeer(trace, "handler").orElseThrow();

            assertThat(OUTBOUND)
                    .map(thread -> withPeer(trace, thread).orElseThrow())
                    .allMatch(stay -> stay.get("port").asInt() == silent.getLocalPort()
                            && stay.get("peer").equals(reader.get("peer"))
                            && !stay.has("self")
                            && !stay.has("accepted"));
            assertThat(caller.fieldNames()).toIterable().contains("self").doesNotContain("accepted");
            assertThat(handler.fieldNames()).toIterable().contains("accepted").doesNotContain("self");
            assertThat(List.of(caller, handler))
                    .allMatch(stay -> stay.get("port").asInt() == ownPort);
            assertThat(List.of(reader, caller, handler))
                    .map(stay -> stay.get("peer"))
                    .doesNotHaveDuplicates();
            assertThat(caller.get("connections").asInt()).isOne();
            assertThat(withPeer(trace, "acceptor")).isEmpty();
            assertThat(trace.records().toString()).doesNotContain("127.0.0.1", "0100007F");
        }
    }

    private static Fork start(Jvm jvm, int port, boolean virtual, boolean attach) {
        Launch launch = Launch.program(jvm, "dev.qtrace.programs.blockers.Sockets", port, virtual)
                .quickStart();
        return attach
                ? Attach.to(launch.withoutAgent().start().awaitStdout("ready"), "")
                : launch.start().awaitStdout("ready");
    }

    private static Optional<JsonNode> withPeer(Trace trace, String thread) {
        return new Recorded(trace)
                .by(thread, "stay").stream().filter(stay -> stay.has("peer")).findFirst();
    }
}
