package dev.qtrace.agent.session;

import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.output.TraceFile;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Caps what earlier runs left on disk. A file counts only if {@code out} could have named it, it starts with a header
 * that fits that name, and its trace is over. In any doubt it stays.
 */
final class EarlierTraces {
    private static final String TIME = "\\d{4}-\\d\\d-\\d\\d_\\d\\d-\\d\\d-\\d\\d";

    private static final int END_BYTES = 100;

    /** A live trace grows every second, unless its JVM pauses. One on this host then still has the file open. */
    private static final long SILENCE_HERE_MILLIS = 10_000;

    /** Of a JVM on another host or in another container nothing can be seen, so this must outlast any pause. */
    private static final long SILENCE_ELSEWHERE_MILLIS = 600_000;

    private EarlierTraces() {}

    /** Deletes the oldest files beside {@code trace} until the rest fit. {@code out} is the option that named it. */
    static void cap(File trace, String out, long mostBytes) {
        File directory = trace.getAbsoluteFile().getParentFile();
        if (directory == null) {
            return;
        }
        List<Segment> segments = find(directory, namesFor(new File(out).getName()));
        segments.sort(Comparator.comparingLong((Segment segment) -> segment.modified)
                .thenComparingInt(segment -> segment.number)
                .reversed());
        Set<String> judged = new HashSet<>();
        Set<String> over = new HashSet<>();
        long bytes = 0;
        for (Segment segment : segments) {
            // A trace's newest segment comes first, and speaks for all of them.
            if (judged.add(segment.traceId) && isOver(segment)) {
                over.add(segment.traceId);
            }
            if (over.contains(segment.traceId)) {
                bytes += segment.file.length();
                if (bytes > mostBytes) {
                    segment.file.delete();
                }
            }
        }
    }

    /** With the pid that is added to a name in use, and the segment's number as group 1. */
    private static Pattern namesFor(String name) {
        int stemEnd = name.length() - TraceFile.suffixOf(name).length();
        return Pattern.compile(expressionFor(name.substring(0, stemEnd)) + "(?:-\\d+)?(?:\\.([1-9]\\d{0,8}))?"
                + expressionFor(name.substring(stemEnd)));
    }

    private static String expressionFor(String part) {
        return Pattern.quote(part).replace("%p", "\\E\\d+\\Q").replace("%t", "\\E" + TIME + "\\Q");
    }

    private static List<Segment> find(File directory, Pattern names) {
        List<Segment> segments = new ArrayList<>();
        String[] listed = directory.list();
        for (String name : listed == null ? new String[0] : listed) {
            Matcher parts = names.matcher(name);
            try {
                File file = parts.matches() ? new File(directory.getCanonicalFile(), name) : null;
                // The agent makes no links.
                if (file != null && file.isFile() && file.getCanonicalFile().equals(file)) {
                    Segment segment = new Segment(file, parts.group(1) == null ? 0 : Integer.parseInt(parts.group(1)));
                    if (segment.isAsNamed()) {
                        segments.add(segment);
                    }
                }
            } catch (IOException unreadableOrGone) {
                // So it is not known to be a trace.
            }
        }
        return segments;
    }

    private static boolean isOver(Segment newest) {
        try {
            if (hasEnd(newest.file)) {
                return true;
            }
            boolean here = new File("/proc/self/fd").exists() && Objects.equals(ThisJvm.host(), newest.field("host"));
            long silence = System.currentTimeMillis() - newest.modified;
            return silence > (here ? SILENCE_HERE_MILLIS : SILENCE_ELSEWHERE_MILLIS) && !mayBeOpen(newest);
        } catch (IOException unreadable) {
            return false;
        }
    }

    /** False for a compressed file, which would have to be read whole. */
    private static boolean hasEnd(File file) throws IOException {
        try (RandomAccessFile content = new RandomAccessFile(file, "r")) {
            byte[] last = new byte[(int) Math.min(END_BYTES, content.length())];
            content.seek(content.length() - last.length);
            content.readFully(last);
            return new String(last, StandardCharsets.UTF_8).contains("\n{\"type\":\"end\",");
        }
    }

    private static boolean mayBeOpen(Segment segment) throws IOException {
        File process = new File("/proc/" + segment.field("pid"));
        File[] descriptors = new File(process, "fd").listFiles();
        if (descriptors == null) {
            return process.exists();
        }
        for (File descriptor : descriptors) {
            // By name alone, since the process may see the directory under another path.
            if (descriptor.getCanonicalFile().getName().equals(segment.file.getName())) {
                return true;
            }
        }
        return false;
    }

    private static final class Segment {
        final File file;
        final int number;
        final long modified;
        final String header;
        final String traceId;

        Segment(File file, int number) throws IOException {
            this.file = file;
            this.number = number;
            modified = file.lastModified();
            header = TraceFile.firstLineOf(file);
            traceId = field("traceId");
        }

        boolean isAsNamed() {
            return !traceId.isEmpty()
                    && field("pid").matches("\\d+")
                    && field("segment").equals(Integer.toString(number));
        }

        String field(String name) {
            return TraceFile.field(header, name);
        }
    }
}
