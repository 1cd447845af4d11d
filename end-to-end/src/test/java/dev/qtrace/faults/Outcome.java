package dev.qtrace.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.TestAgent;
import dev.qtrace.kit.Trace;
import dev.qtrace.kit.Viewer;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.bytebuddy.ByteBuddy;

/** How a program of {@code dev.qtrace.programs.faults} fared, and what its user was told. */
record Outcome(Fork fork) {
    static final String PROGRAMS = "dev.qtrace.programs.faults.";

    /** With {@code quiet}, so that any line on stderr is about the fault. */
    static Launch launch(String program, Object... arguments) {
        return Launch.program(Jvm.current(), PROGRAMS + program, arguments)
                .agent("quiet=true")
                .quickStart();
    }

    /** Adds one of these programs as an agent, with Byte Buddy for it to use. */
    static Launch withAgent(Launch launch, String agent) {
        try {
            Path byteBuddy = Path.of(ByteBuddy.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
            return launch.jvmOptions("-javaagent:" + TestAgent.jar(Built.PROGRAMS_11, PROGRAMS + agent))
                    .classPath(byteBuddy);
        } catch (URISyntaxException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Fails unless the program ended well and found its own result right. */
    static Outcome ofRightResult(Fork fork) {
        Outcome outcome = new Outcome(fork.finish().succeeded());
        assertThat(outcome.moved()).isPositive();
        return outcome;
    }

    long moved() {
        return printed("moved (\\d+) in order, left 0");
    }

    long printed(String patternOfANumber) {
        Matcher matcher = Pattern.compile(patternOfANumber).matcher(fork.stdout());
        assertThat(matcher.find()).as("%s from %s", patternOfANumber, fork).isTrue();
        return Long.parseLong(matcher.group(1));
    }

    String onlyMessage() {
        assertThat(fork.stderr()).hasLineCount(1).startsWith("qtrace: ");
        return fork.stderr().strip();
    }

    List<String> notices() {
        return texts("notice", "code");
    }

    /** Empty for a trace that was cut off. */
    List<String> endings() {
        return texts("end", "reason");
    }

    long lost(String what) {
        return fork.trace().records("tick").stream()
                .mapToLong(tick -> tick.path(what).asLong())
                .sum();
    }

    /** Each of the three queues of {@code Traffic} has counted every element. */
    void assertTrafficCounted() {
        Trace trace = fork.trace();
        List<JsonNode> queues = trace.queuesCreatedIn("Traffic.<init>");
        assertThat(queues).hasSize(3).allSatisfy(queue -> {
            assertThat(trace.total(queue, "enqueued")).isEqualTo(moved());
            assertThat(trace.total(queue, "dequeued")).isEqualTo(moved());
        });
    }

    /** All that {@code qtrace report} prints. */
    String report() {
        Viewer report = Viewer.run("report", fork.traceFile());
        return (report.stdout() + report.stderr()).replaceAll("\\s+", " ");
    }

    private List<String> texts(String type, String field) {
        return fork.trace().records(type).stream()
                .map(record -> record.path(field).asText())
                .toList();
    }
}
