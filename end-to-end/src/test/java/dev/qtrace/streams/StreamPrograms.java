package dev.qtrace.streams;

import dev.qtrace.kit.Built;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import java.nio.file.Path;

/** The programs of {@code end-to-end/streams}, which only the profile {@code streams} builds. */
final class StreamPrograms {
    static final String PROFILE = "qtrace.streams";

    private static final Path TARGET = Built.ROOT.resolve("end-to-end/streams/target");

    private StreamPrograms() {}

    /** {@code jar} names the version of a library that takes the place of the usual one. */
    static Launch launch(Jvm jvm, String jar, String program, Object... arguments) {
        return Launch.program(jvm, "dev.qtrace.programs.streams." + program, arguments)
                .classPath(
                        TARGET.resolve("versions/" + jar + ".jar"),
                        TARGET.resolve("classes"),
                        TARGET.resolve("libraries/*"))
                .quickStart();
    }

    static Launch launch(String program, Object... arguments) {
        return launch(Jvm.current(), "none", program, arguments);
    }
}
