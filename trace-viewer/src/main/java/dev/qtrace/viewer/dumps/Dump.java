package dev.qtrace.viewer.dumps;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one JVM at one moment.
 *
 * @param time by that JVM's clock, whose zone most dialects leave out; null if the dump has none
 * @param marks what tells its JVM from others, such as the {@link #PID}
 * @param threads those that have a Java frame
 */
public record Dump(
        Path file, @Nullable LocalDateTime time, Map<String, String> marks, List<DumpedThread> threads, Set<Gap> gaps) {
    public static final String PID = "pid";
    public static final String VERSION = "version";

    /** What a dump leaves out. */
    public enum Gap {
        CUT_OFF("a dump is cut off", "It was read as far as it goes, and threads may be missing."),
        SHORT_STACKS("some stacks have only their first frames", "jstack prints them whole."),
        NO_STATES(
                "this kind of dump has no states", "A blocked thread looks as if it ran; jstack -l tells them apart."),
        VIRTUAL_THREADS("virtual threads are left out", "To see them: jcmd PID Thread.dump_to_file -format=json FILE");

        public final String clause;
        public final String remedy;

        Gap(String clause, String remedy) {
            this.clause = clause;
            this.remedy = remedy;
        }
    }

    /** Whether nothing speaks against it: no mark differs, and most threads with one id have one name. */
    boolean mayShareAJvmWith(Dump other) {
        Map<String, String> names = new HashMap<>();
        other.threads.forEach(thread -> names.put(thread.id(), thread.name()));
        int agreement = threads.stream()
                .filter(thread -> names.containsKey(thread.id()))
                .mapToInt(thread -> thread.name().equals(names.get(thread.id())) ? 2 : -1)
                .sum();
        List<String> shared =
                marks.keySet().stream().filter(other.marks::containsKey).toList();
        return shared.stream().allMatch(mark -> Objects.equals(marks.get(mark), other.marks.get(mark)))
                && (agreement >= 0 || shared.stream().anyMatch(mark -> !mark.equals(PID) && !mark.equals(VERSION)));
    }
}
