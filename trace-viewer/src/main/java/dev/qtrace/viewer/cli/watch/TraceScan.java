package dev.qtrace.viewer.cli.watch;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.read.Traces;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Looks again and again at a folder, or at one trace's name, for traces that are new or have grown. */
public final class TraceScan {
    private static final int FOLDER_DEPTH = 4;

    /** A file that is shorter has only just been made. */
    private static final int SHORTEST_HEADER = 32;

    /**
     * @param growing whether a JVM seems to be writing it
     * @param named whether the user asked for this very trace
     */
    record Found(Trace trace, boolean growing, boolean named) {}

    private record Stamp(long size, long modified) {}

    private final Path path;
    private final boolean folder;
    private final Consumer<String> problems;
    private final Set<Path> refused = new HashSet<>();
    private Map<Path, Stamp> known = Map.of();

    /** Throws an {@link InputException} unless {@code path} is a trace, or a folder, which may be empty. */
    public TraceScan(Path path, Consumer<String> problems) {
        this.path = path;
        this.folder = Files.isDirectory(path);
        this.problems = problems;
        if (!folder) {
            Trace.open(path);
        } else if (!Files.isReadable(path)) {
            throw new InputException("cannot read " + path + ": permission denied");
        }
    }

    /** Each trace with those of its segments that changed since the last call, the newest trace first. */
    List<Found> changes() {
        Map<Path, Stamp> before = known;
        known = new TreeMap<>();
        list(folder ? path : path.resolveSibling(""), folder ? FOLDER_DEPTH : 1);
        List<Path> changed = known.entrySet().stream()
                .filter(file -> !file.getValue().equals(before.get(file.getKey())))
                .map(Map.Entry::getKey)
                .toList();
        refused.retainAll(known.keySet());
        return Traces.among(changed, this::explainRefusal).stream()
                .filter(trace -> folder || isNamed(trace))
                .sorted(Comparator.comparing((Trace trace) -> trace.header().started())
                        .reversed())
                .map(trace -> new Found(trace, isGrowing(trace, before.keySet()), !folder))
                .toList();
    }

    private boolean isNamed(Trace trace) {
        return plainName(trace.path()).equals(plainName(path))
                || trace.files().stream().anyMatch(file -> plainName(file).equals(plainName(path)));
    }

    private static String plainName(Path file) {
        return String.valueOf(file.getFileName()).replaceFirst("\\.gz$", "");
    }

    /** A change between two looks is proof even where the file system's clock is not ours. */
    private static boolean isGrowing(Trace trace, Set<Path> seenBefore) {
        Path last = trace.files().get(trace.files().size() - 1);
        long staleBefore = Instant.now().minus(Follower.ABANDONED_AFTER).toEpochMilli();
        return seenBefore.contains(last)
                || last.toFile().lastModified() > staleBefore
                || Follower.holdsOpen(trace.header().pid(), last);
    }

    /** Above all for the trace of another user, which would otherwise go unwatched in silence. */
    private void explainRefusal(Path file, String why) {
        if (folder && file.toFile().length() >= SHORTEST_HEADER && refused.add(file)) {
            problems.accept("skipped: " + why);
        }
    }

    /** Passes over what cannot be read, or is deleted meanwhile. */
    private void list(Path directory, int depth) {
        String stem = plainName(path).replaceFirst("\\.[^.]*$", "");
        for (String name :
                Objects.requireNonNullElse(directory.toAbsolutePath().toFile().list(), new String[0])) {
            Path entry = directory.resolve(name);
            File file = entry.toFile();
            if ((folder ? name.matches(".*\\.jsonl(\\.gz)?") : name.startsWith(stem)) && file.isFile()) {
                known.put(entry, new Stamp(file.length(), file.lastModified()));
            } else if (depth > 1 && !IncidentFolder.isIncident(entry)) {
                list(entry, depth - 1);
            }
        }
    }
}
