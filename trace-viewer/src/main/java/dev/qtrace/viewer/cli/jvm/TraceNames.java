package dev.qtrace.viewer.cli.jvm;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.util.stream.Collectors.toSet;

import dev.qtrace.viewer.trace.Attempt;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.read.Traces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where the agent is told to write, and which traces have appeared there since. */
final class TraceNames {
    private static final Pattern EXTENSION = Pattern.compile("(?<=.)(\\.[^.]*)?(\\.gz)?$");
    private static final Pattern PLACEHOLDER = Pattern.compile("%[pt]");

    final Path folder;
    final String name;
    private final @Nullable String nameIfAlone;
    private final boolean relative;
    private final Set<String> earlier;

    private TraceNames(Path out, @Nullable String nameIfAlone, boolean relative) {
        if (out.getFileName() == null || out.toString().isEmpty() || Files.isDirectory(out)) {
            throw new InputException(out + " is a folder; name a file in it, such as " + out.resolve("trace.jsonl"));
        }
        requireReplaceable(out);
        this.folder = out.resolveSibling("");
        this.name = out.getFileName().toString();
        this.nameIfAlone = nameIfAlone;
        this.relative = relative;
        try {
            Files.createDirectories(folder.toAbsolutePath());
            Files.delete(Files.createTempFile(folder.toAbsolutePath(), ".qtrace", ""));
        } catch (IOException e) {
            throw InputException.cannot("write the trace into", folder.toAbsolutePath(), e);
        }
        this.earlier = present().stream().map(trace -> trace.header().traceId()).collect(toSet());
    }

    static TraceNames forOneJvm(@Nullable Path out) {
        return new TraceNames(out == null ? Path.of("qtrace-%p.jsonl") : out, null, true);
    }

    /** For a JVM that runs already, so that {@code %p} is known. */
    static TraceNames forProcess(Path out, long pid) {
        Path name = out.getFileName();
        return forOneJvm(name == null ? out : out.resolveSibling(name.toString().replace("%p", Long.toString(pid))));
    }

    /** By default the names hold this process's id too, so that two runs in one folder do not see each other's. */
    static TraceNames forEachJvm(@Nullable Path out) {
        if (out == null) {
            return new TraceNames(Path.of("qtrace-" + ProcessHandle.current().pid() + "-%p.jsonl"), null, false);
        }
        String name = String.valueOf(out.getFileName());
        if (name.contains("%p") || Files.isDirectory(out)) {
            return new TraceNames(out, null, false);
        }
        requireReplaceable(out);
        Path each = out.resolveSibling(stem(name) + "-%p" + extension(name));
        return new TraceNames(each, name.contains("%t") ? null : name, false);
    }

    private static void requireReplaceable(Path file) {
        if (Files.exists(file)
                && !(Files.isRegularFile(file) && file.toFile().length() == 0)
                && Traces.among(List.of(file)).isEmpty()
                && !DumpFile.holdsDumps(file)) {
            throw new InputException("will not overwrite " + file + ": it is not a trace");
        }
    }

    /** The agent overwrites nothing but a trace, so thread dumps that an attach left in its place have to go first. */
    void removeEarlierDumps() {
        Path file = folder.resolve(name);
        if (DumpFile.holdsDumps(file)) {
            Attempt.to("replace", file, () -> Files.deleteIfExists(file));
        }
    }

    /** Absolute where the JVMs may have another working directory. */
    String forAgent() {
        return forAgent(relative ? folder : folder.toAbsolutePath());
    }

    /** {@code seen} is the name by which the agent is to know the folder. */
    String forAgent(Path seen) {
        if (!AgentOptions.canName(seen) || name.contains(",")) {
            throw new InputException(
                    "the agent cannot write to " + seen.resolve(name)
                            + ": its options allow no comma, and %p and %t only in the file's name; choose another place with -o");
        }
        return seen.resolve(name).toString();
    }

    /** Of the traces that are new. */
    List<Trace> writtenBy(Predicate<Trace> writer) {
        return present().stream()
                .filter(trace -> !earlier.contains(trace.header().traceId()) && writer.test(trace))
                .toList();
    }

    /** A command that ran only one JVM leaves its trace under the very name that the user asked for. */
    List<Trace> written() {
        List<Trace> traces = writtenBy(anyone -> true);
        if (nameIfAlone == null
                || traces.size() != 1
                || isInUse(traces.get(0))
                || Traces.among(List.of(folder.resolve(nameIfAlone))).stream().anyMatch(TraceNames::isInUse)) {
            return traces;
        }
        Trace trace = traces.get(0);
        String stem = stem(nameIfAlone);
        int rest = (stem + "-" + trace.header().pid()).length();
        try {
            Files.deleteIfExists(folder.resolve(nameIfAlone));
            for (Path file : trace.files()) {
                String suffix = String.valueOf(file.getFileName()).substring(rest);
                Files.move(file, folder.resolve(stem + suffix), REPLACE_EXISTING);
            }
        } catch (IOException e) {
            return writtenBy(anyone -> true);
        }
        return List.of(Trace.open(folder.resolve(nameIfAlone)));
    }

    private static boolean isInUse(Trace trace) {
        return ProcessHandle.of(trace.header().pid()).isPresent();
    }

    private List<Trace> present() {
        Pattern pattern = pattern(name);
        try (Stream<Path> files = Files.list(folder)) {
            return Traces.among(files.filter(file ->
                            pattern.matcher(String.valueOf(file.getFileName())).matches())
                    .sorted()
                    .toList());
        } catch (IOException e) {
            throw InputException.cannot("list", folder.toAbsolutePath(), e);
        }
    }

    /** The agent adds its pid to a name that another JVM is writing, and a number to each further segment. */
    private static Pattern pattern(String name) {
        String additions = "(-\\d+)?(\\.\\d+)?";
        return Pattern.compile(literal(stem(name)) + additions + literal(extension(name)) + additions);
    }

    private static String literal(String text) {
        return PLACEHOLDER
                .matcher(Pattern.quote(text))
                .replaceAll(
                        found -> Matcher.quoteReplacement(found.group().equals("%p") ? "\\E\\d+\\Q" : "\\E[-\\w]+\\Q"));
    }

    private static String stem(String name) {
        return EXTENSION.matcher(name).replaceFirst("");
    }

    private static String extension(String name) {
        return name.substring(stem(name).length());
    }
}
