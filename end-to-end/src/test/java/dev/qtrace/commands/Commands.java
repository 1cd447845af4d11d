package dev.qtrace.commands;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.TestAgent;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The command lines that these tests share. */
final class Commands {
    static final String ECHO = "dev.qtrace.programs.commands.Echo";
    /** A report on {@code Echo} has no finding. If its wait for input has lasted a second, that is unexplained. */
    static final String NO_FINDING = "No (stall|cause) found";

    static final Path JAVA = Jvm.current().java();
    static final String QUICK = "-XX:TieredStopAtLevel=1";

    /** A build started in the background ignores SIGINT, and so would all that it starts. GNU env can undo that. */
    private static final boolean CAN_RESET_SIGINT =
            Launch.command("env", "--default-signal=INT", "true").run().status() == 0;

    private Commands() {}

    /** {@code qtrace}, able to take a SIGINT. A list among the arguments stands for its elements. */
    static Launch qtrace(Object... arguments) {
        List<Object> words = new ArrayList<>(CAN_RESET_SIGINT ? List.of("env", "--default-signal=INT") : List.of());
        words.addAll(List.of(JAVA, QUICK, "-XX:+UseSerialGC", "-jar", Built.VIEWER));
        Stream.of(arguments)
                .flatMap(word -> word instanceof List<?> many ? many.stream() : Stream.of(word))
                .forEach(words::add);
        return Launch.command(words.toArray());
    }

    static List<Object> echo(int status) {
        return List.of(JAVA, QUICK, TestAgent.LINGER, "-cp", Built.PROGRAMS, ECHO, status);
    }

    static Launch untracedEcho(Jvm jvm) {
        return Launch.program(jvm, ECHO, 0).withoutAgent().quickStart();
    }

    static void assertRefused(Launch command, String... causes) {
        Fork refused = command.run();

        assertThat(refused.stderr()).hasLineCount(1).contains(causes);
        assertThat(refused.status()).isEqualTo(2);
    }
}
