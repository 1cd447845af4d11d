package dev.qtrace.viewer.trace.read;

import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Finds the traces among files and folders, each once, however many of its segments are named. */
public final class Traces {
    private static final int FOLDER_DEPTH = 4;

    private record Identity(Path firstName, String traceId) {}

    private Traces() {}

    /**
     * Passes over two kinds of file that are no trace, and tells {@code skipped} why: any in a folder, and beside a
     * trace any that is not named like one, such as the page that {@code x.*} includes.
     */
    public static List<Trace> open(List<Path> paths, Consumer<String> skipped) {
        if (paths.size() == 1 && !Files.isDirectory(paths.get(0))) {
            return List.of(Trace.open(paths.get(0)));
        }
        List<Segment> segments = new ArrayList<>();
        List<String> refusals = new ArrayList<>();
        for (Path path : paths) {
            if (Files.isDirectory(path)) {
                segments.addAll(inFolder(path, skipped));
            } else if (!Files.isRegularFile(path)
                    || isNamedAsTrace(path)
                    || !among(List.of(path), (file, why) -> refusals.add(why)).isEmpty()) {
                segments.addAll(Trace.open(path).segments());
            }
        }
        if (segments.isEmpty()) {
            throw new InputException(refusals.get(0));
        }
        refusals.forEach(refusal -> skipped.accept("skipped: " + refusal));
        return grouped(segments);
    }

    /** The traces that these very files make up. Files that are no part of a trace are passed over. */
    public static List<Trace> among(List<Path> files) {
        return among(files, (file, why) -> {});
    }

    /** Also tells {@code refusals} why each of those files is none. */
    public static List<Trace> among(List<Path> files, BiConsumer<Path, String> refusals) {
        return grouped(Segment.readable(files, refusals));
    }

    private static List<Trace> grouped(List<Segment> segments) {
        Map<Identity, List<Segment>> traces = new LinkedHashMap<>();
        for (Segment segment : segments) {
            Identity identity = new Identity(
                    segment.firstName().toAbsolutePath().normalize(),
                    segment.header().traceId());
            traces.computeIfAbsent(identity, unused -> new ArrayList<>()).add(segment);
        }
        return traces.values().stream()
                .map(parts -> new Trace(name(parts.get(0)), parts))
                .toList();
    }

    private static Path name(Segment segment) {
        return segment.header().segment() == 0 ? segment.file() : segment.firstName();
    }

    private static List<Segment> inFolder(Path folder, Consumer<String> skipped) {
        List<Segment> segments;
        List<String> refusals = new ArrayList<>();
        try (Stream<Path> files = Files.walk(folder, FOLDER_DEPTH, FileVisitOption.FOLLOW_LINKS)) {
            segments = Segment.readable(
                    files.filter(Traces::isNamedAsTrace).sorted().toList(), (file, why) -> refusals.add(why));
        } catch (UncheckedIOException e) {
            throw new InputException("cannot read all of " + folder + ": " + e.getMessage(), e);
        } catch (IOException e) {
            throw InputException.cannot("read", folder, e);
        }
        if (segments.isEmpty()) {
            throw new InputException(
                    refusals.isEmpty() ? folder + " holds no traces (*.jsonl, *.jsonl.gz)" : refusals.get(0));
        }
        refusals.forEach(refusal -> skipped.accept("skipped: " + refusal));
        return segments;
    }

    private static boolean isNamedAsTrace(Path file) {
        String name = String.valueOf(file.getFileName());
        return (name.endsWith(".jsonl") || name.endsWith(".jsonl.gz")) && !Files.isDirectory(file);
    }
}
