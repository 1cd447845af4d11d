package dev.qtrace.viewer.dumps.read;

import dev.qtrace.viewer.dumps.Dump;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the dumps in one file, which may be a log with much else in it. A thread starts at a heading of any dialect, and has the
 * lines that its dialect knows. A dump starts at its banner, or else where a thread comes again.
 */
final class DumpScanner {
    private static final String BANNER = "Full thread dump";

    /** A thread ends after this many lines in a row that are not its own. Fewer may be a log's, written in between. */
    private static final int MOST_STRAY_LINES = 4;

    /** The frames that follow such a line are an exception's. */
    private static final Pattern EXCEPTION = Pattern.compile("\\w(Exception|Error|Throwable)\\b");

    private final Path file;
    private final Lines lines;
    private final Frames frames;
    private final Consumer<Dump> found;
    private final List<TextDialect> dialects = List.of(new ThreadInfoText(), new HotSpotText(), new Javacore());
    private final Deque<String> strayLines = new ArrayDeque<>();
    private final TextDialect dumpToFile = new DumpToFileText();
    private final TextDialect deadlocks = new DeadlockSection();
    private TextDialect dialect = deadlocks;
    private DumpDraft dump;
    private @Nullable ThreadDraft thread;
    private boolean inDeadlocks;

    DumpScanner(Path file, InputStream bytes, Frames frames, Consumer<Dump> found) throws IOException {
        this.file = file;
        this.lines = new Lines(file, bytes);
        this.frames = frames;
        this.found = found;
        this.dump = new DumpDraft(file, frames);
    }

    void scan() throws IOException {
        for (String line = lines.next(); line != null; line = lines.next()) {
            if (line.indexOf('"') >= 0 && (readHeading(line) || readJson(line))) {
                strayLines.clear();
            } else if (thread != null && dialect.readDetail(line, thread, dump)) {
                strayLines.clear();
            } else {
                Limit.LINE.check(lines.lineLength(), file);
                readOther(line);
            }
        }
        if (thread != null && !lines.wasWhole() && !strayLines.isEmpty()) {
            dump.gaps.add(Dump.Gap.CUT_OFF);
        }
        startDump();
    }

    private boolean readJson(String line) throws IOException {
        Matcher start = JsonDump.START.matcher(line);
        if (!line.contains("\"thread") || !start.find()) {
            return false;
        }
        DumpDraft json = new DumpDraft(file, frames);
        String rest = new JsonDump(lines, line, start).readInto(json, file);
        json.finish().ifPresent(whole -> {
            startDump();
            found.accept(whole);
            lines.giveBack(rest);
        });
        return true;
    }

    private boolean readHeading(String line) {
        return DumpToFileText.hasId(line)
                ? readHeading(dumpToFile, line)
                : dialects.stream().anyMatch(candidate -> readHeading(candidate, line))
                        || (inDeadlocks && readHeading(deadlocks, line));
    }

    private boolean readHeading(TextDialect candidate, String line) {
        Matcher heading = candidate.heading.matcher(line);
        int quote = line.indexOf('"');
        int end = quote;
        while (end >= 0 && !heading.region(end, line.length()).lookingAt()) {
            end = line.indexOf('"', end + 1);
        }
        if (end < 0) {
            return false;
        }
        endThread();
        // Of a name with a line break in it, only the last line is here.
        ThreadDraft next = new ThreadDraft(line.substring(quote < end ? quote + 1 : 0, end));
        candidate.readHeading(heading, line, next, dump);
        if (!dump.announced && ((dump.size() == 0 && !inDeadlocks) || dump.has(next))) {
            startDump();
            candidate.readHeading(heading, line, next, dump);
            // Thread.dump_to_file begins with the pid.
            strayLines.stream()
                    .filter(stray -> dump.listsVirtualThreads && stray.matches("\\d{1,9}"))
                    .forEach(pid -> dump.marks.put(Dump.PID, pid));
        }
        thread = next;
        dialect = candidate;
        return true;
    }

    /** A javacore may list the current thread twice, and HotSpot lists those of a deadlock again. */
    private void endThread() {
        if (thread != null
                && !thread.frames.isEmpty()
                && !(dialect instanceof Javacore && dump.has(thread))
                && !(dialect instanceof DeadlockSection && dump.hasOneNamed(thread.name))) {
            dump.add(thread);
            Limit.THREADS.check(dump.size(), file);
        }
        thread = null;
    }

    private void readOther(String line) {
        if (strayLines.size() == MOST_STRAY_LINES) {
            strayLines.remove();
            endThread();
        } else if (thread != null && EXCEPTION.matcher(line).find()) {
            endThread();
        }
        String before = Objects.toString(strayLines.peekLast(), "");
        strayLines.add(line);
        if (line.contains(BANNER)) {
            announceDump(before);
            dump.marks.put(
                    Dump.VERSION,
                    line.substring(line.indexOf(BANNER) + BANNER.length()).strip());
        } else if (line.contains("1TIDATETIME ")) {
            announceDump(line);
            dump.gaps.add(Dump.Gap.CUT_OFF);
        } else if (line.contains("1CIPROCESSID")) {
            dump.marks.put(Dump.PID, line.replaceFirst("^.*?Process ID: (\\d+).*", "$1"));
        } else if (line.contains("JNI global ref") || line.contains(Javacore.END)) {
            endThread();
            dump.gaps.remove(Dump.Gap.CUT_OFF);
            dump.announced = false;
        } else if (line.contains("Java-level deadlock") || line.contains("Java stack information for")) {
            inDeadlocks = true;
        }
    }

    private void announceDump(String lineOfTime) {
        startDump();
        dump.announced = true;
        dump.timeIn(List.of(lineOfTime));
    }

    /** Ends the dump so far. The lines just before the next one may give its time. */
    private void startDump() {
        endThread();
        dump.finish().ifPresent(found);
        dump = new DumpDraft(file, frames);
        dump.timeIn(strayLines);
        inDeadlocks = false;
    }
}
