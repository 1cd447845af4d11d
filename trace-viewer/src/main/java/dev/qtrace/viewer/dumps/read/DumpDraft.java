package dev.qtrace.viewer.dumps.read;

import dev.qtrace.viewer.dumps.Dump;
import dev.qtrace.viewer.dumps.DumpedLock;
import dev.qtrace.viewer.dumps.DumpedThread;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What has been read of one dump. */
final class DumpDraft {
    private static final Pattern TIME =
            Pattern.compile("(\\d{4})[-/](\\d\\d)[-/](\\d\\d)(?:[T :]| at )(\\d\\d:\\d\\d:\\d\\d)(?:[.,:](\\d{1,9}))?");

    final Map<String, String> marks = new HashMap<>();
    final Set<Dump.Gap> gaps = EnumSet.noneOf(Dump.Gap.class);

    /** The names of the threads that have these locks, where the dump tells of that apart from the stacks. */
    final Map<DumpedLock, String> owners = new HashMap<>();

    /** Whether a line has marked its start. Otherwise only a thread that comes again shows where the next one starts. */
    boolean announced;

    boolean listsVirtualThreads;

    private final Path file;
    private final Frames frames;
    private final Map<String, ThreadDraft> threads = new LinkedHashMap<>();
    private final Map<String, Integer> namesakes = new HashMap<>();
    private @Nullable LocalDateTime time;

    DumpDraft(Path file, Frames frames) {
        this.file = file;
        this.frames = frames;
    }

    /** Takes the time that stands furthest right in these lines, since one at the left may be a log's. Of equals the last counts. */
    void timeIn(Collection<String> lines) {
        lines.stream()
                .flatMap(line -> TIME.matcher(line).results())
                .reduce((one, later) -> later.start() >= one.start() ? later : one)
                .ifPresent(found -> {
                    try {
                        time = LocalDateTime.parse(TIME.matcher(found.group()).replaceFirst("$1-$2-$3T$4.$5"));
                    } catch (DateTimeException noSuchDay) {
                        time = null;
                    }
                });
    }

    /** Whether it has the thread already, by its id and its name. */
    boolean has(ThreadDraft thread) {
        ThreadDraft known = threads.get(thread.id);
        return known != null && known.name.equals(thread.name);
    }

    boolean hasOneNamed(String name) {
        return namesakes.containsKey(name);
    }

    int size() {
        return threads.size();
    }

    /** A thread with no id of its own goes by its name, and its place among those of that name. */
    void add(ThreadDraft thread) {
        int place = namesakes.merge(thread.name, 1, Integer::sum);
        threads.put(
                thread.id.isEmpty() || threads.containsKey(thread.id) ? thread.name + " " + place : thread.id, thread);
    }

    void addFrame(ThreadDraft thread, String text) {
        frames.parse(text).ifPresent(thread.frames::add);
        Limit.FRAMES.check(thread.frames.size(), file);
    }

    /** Empty if no thread has a Java frame. */
    Optional<Dump> finish() {
        List<DumpedThread> finished = new ArrayList<>();
        threads.forEach((id, thread) -> {
            if (!thread.frames.isEmpty()) {
                thread.owner = owners.getOrDefault(thread.awaited, thread.owner);
                finished.add(thread.finish(id, frames.stack(thread.frames)));
            }
        });
        if (!listsVirtualThreads && finished.stream().anyMatch(DumpDraft::servesVirtualThreads)) {
            gaps.add(Dump.Gap.VIRTUAL_THREADS);
        }
        if (listsVirtualThreads
                && threads.values().stream().noneMatch(thread -> thread.stated)
                && finished.stream()
                        .anyMatch(thread -> thread.state() == Thread.State.RUNNABLE
                                && thread.stack().frames().get(0).line() > 0)) {
            gaps.add(Dump.Gap.NO_STATES);
        }
        return Optional.of(new Dump(file, time, marks, finished, gaps)).filter(unused -> !finished.isEmpty());
    }

    private static boolean servesVirtualThreads(DumpedThread thread) {
        return thread.name().startsWith("VirtualThread-un")
                || thread.stack().has(frame -> frame.className().equals("jdk.internal.vm.Continuation"));
    }
}
