package dev.qtrace.tracing;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import java.util.Map;

/** Starts the programs in {@code dev.qtrace.programs.tracing}, and reads the {@code name=value} lines they print. */
final class Programs {
    static final String PACKAGE = "dev.qtrace.programs.tracing.";

    private Programs() {}

    static Launch launch(Jvm jvm, String program, Object... arguments) {
        return Launch.program(jvm, PACKAGE + program, arguments).quickStart();
    }

    /** The last value printed for each name. */
    static Map<String, String> printed(Fork fork) {
        return fork.stdout()
                .lines()
                .filter(line -> line.contains("="))
                .map(line -> line.split("=", 2))
                .collect(toMap(parts -> parts[0], parts -> parts[1], (earlier, later) -> later));
    }

    static long printedNumber(Fork fork, String name) {
        Map<String, String> printed = printed(fork);
        assertThat(printed.get(name)).as("%s from %s", name, fork).isNotNull();
        return Long.parseLong(printed.get(name));
    }
}
