package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.PerJvm;
import dev.qtrace.kit.Trace;
import java.io.IOException;
import java.util.List;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;

/** 100,000 virtual threads that sleep and then put into one small queue, in a 512 MB heap. */
class VirtualThreadsIT {
    private static final long VISITORS = 100_000;

    private static final PerJvm<Fork> CROWD =
            new PerJvm<>(jvm -> Launch.program(jvm, Programs.PACKAGE + "Visitors", VISITORS)
                    .agent("quiet=true")
                    .jvmOptions(
                            "-Xmx512m",
                            "-XX:StartFlightRecording:filename=pins.jfr,settings=none,"
                                    + "+jdk.VirtualThreadPinned#enabled=true,+jdk.VirtualThreadPinned#threshold=0ms,"
                                    + "+jdk.VirtualThreadPinned#stackTrace=true")
                    .runLong()
                    .succeeded());

    @OnEachJvm(from = 21)
    void finishWithExactCounts(Jvm jvm) {
        Fork fork = CROWD.on(jvm);
        JsonNode row = fork.report().queueCreatedAt("Visitors.<clinit>:");

        assertThat(Programs.printedNumber(fork, "sum")).isEqualTo(VISITORS * (VISITORS + 1) / 2);
        assertThat(row.get("enqueued").asLong()).isEqualTo(VISITORS);
        assertThat(row.get("dequeued").asLong()).isEqualTo(VISITORS);
        assertThat(fork.stderr()).isEmpty();
    }

    @OnEachJvm(from = 21)
    void showAsThemselvesNotAsTheirCarriers(Jvm jvm) {
        Trace trace = CROWD.on(jvm).trace();
        JsonNode turnstile = trace.queueCreatedIn("Visitors.<clinit>(");

        assertThat(trace.records("thread"))
                .anyMatch(thread -> thread.get("name").asText().equals("doorman-1") && thread.has("virtual"));
        assertThat(trace.records("activity", turnstile))
                .extracting(share -> trace.threadName(share, "thread"))
                .allMatch(name -> name.matches("doorman-1|visitor-\\d+|(visitor|virtual)-#"));
        assertThat(trace.records("wait", turnstile))
                .anyMatch(wait -> trace.threadName(wait, "thread").equals("doorman-1")
                        && trace.threadName(wait, "wokenBy").startsWith("visitor-"));
    }

    @OnEachJvm(from = 21)
    void foldIntoAGroupWhenThereAreMany(Jvm jvm) {
        List<JsonNode> threads = CROWD.on(jvm).trace().records("thread");

        assertThat(threads.size()).isLessThan(10_000);
        assertThat(threads)
                .filteredOn(thread -> thread.has("group"))
                .extracting(thread -> thread.get("name").asText())
                .contains("visitor-#")
                .isSubsetOf("visitor-#", "virtual-#");
    }

    @OnEachJvm(from = 21)
    void areNeverPinnedByTheAgent(Jvm jvm) throws IOException {
        List<RecordedEvent> pins =
                RecordingFile.readAllEvents(CROWD.on(jvm).directory().resolve("pins.jfr"));

        assertThat(pins)
                .filteredOn(pin -> pin.getEventType().getName().equals("jdk.VirtualThreadPinned"))
                .as("only the thread that pins on purpose")
                .isNotEmpty()
                .allMatch(pin -> pin.getThread().getJavaName().equals("control-1"));
    }
}
