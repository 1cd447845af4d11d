package dev.qtrace.viewer.trace.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.qtrace.viewer.trace.Attempt;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.records.Header;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One file of a trace, and its size when it was found. */
record Segment(Path file, long size, Header header) {
    private static final Pattern NUMBER = Pattern.compile("\\.([1-9]\\d{0,8})(?=\\.|$)");
    /** The first line that is not blank, after any byte order mark. */
    private static final Pattern FIRST_LINE =
            Pattern.compile("(?:\\xEF\\xBB\\xBF)?+\\p{javaWhitespace}*+([^\\r\\n]++)");

    private static final String GZIP = ".gz";

    /** @throws InputException unless the file starts with a header that this version reads */
    static Segment open(Path file) {
        BasicFileAttributes attributes =
                Attempt.to("read", file, () -> Files.readAttributes(file, BasicFileAttributes.class));
        if (!attributes.isRegularFile()) {
            throw new InputException(file
                    + (attributes.isDirectory()
                            ? " is a folder; name one trace in it"
                            : " is not a regular file; save the trace to one first"));
        }
        try (InputStream raw = Files.newInputStream(file);
                Blocks blocks = new Blocks(file, raw)) {
            return new Segment(file, attributes.size(), readHeader(file, blocks));
        } catch (IOException e) {
            throw InputException.cannot("read", file, e);
        }
    }

    private static Header readHeader(Path file, Blocks blocks) throws IOException {
        long blank = 0;
        for (byte[] block = blocks.next(); block != null && blank <= Blocks.LONGEST_LINE; block = blocks.next()) {
            Matcher line = FIRST_LINE.matcher(new String(block, ISO_8859_1));
            if (line.lookingAt()) {
                ParsedBlock first = ParsedBlock.of(file, Arrays.copyOfRange(block, line.start(1), line.end()));
                if (!first.entries.isEmpty() && first.entries.get(0).record() instanceof Header header) {
                    return header;
                }
                throw new InputException(file + " " + whatItIsInstead(block));
            }
            blank += block.length;
        }
        throw new InputException(file + (blocks.corrupt() ? " is a damaged gzip file" : " is empty"));
    }

    private static String whatItIsInstead(byte[] block) {
        String start = new String(block, 0, Math.min(block.length, 200), ISO_8859_1).stripLeading();
        if (start.startsWith("FLR\0")) {
            return "is a Flight Recorder (JFR) file, not a qtrace trace; record one with qtrace run or qtrace attach";
        }
        if (start.startsWith("PK\3\4")) {
            return "is a zip or jar file, not a qtrace trace";
        }
        if (start.startsWith("<")) {
            return "is HTML or XML, not a qtrace trace; name the .jsonl file";
        }
        if (start.startsWith("[") || start.startsWith("{\n") || start.startsWith("{\r")) {
            return "is not a qtrace trace: a trace has one JSON object on each line, as jq -c writes them";
        }
        if (start.lines().findFirst().orElse("").contains("\"header\"")) {
            return "cannot be read: its header, the first line, is damaged or cut off";
        }
        return "is not a qtrace trace: its first line is not a header";
    }

    /**
     * The readable files beside {@code first} that are named as its further segments, past the number {@code after}
     * and in order. They can belong to an earlier trace of the same name.
     */
    static List<Segment> namedAfter(Path first, int after) {
        List<Segment> found = new ArrayList<>();
        Path folder = first.toAbsolutePath().getParent();
        if (folder == null) {
            return found;
        }
        String wanted = plainName(first);
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
            for (Path file : files) {
                String name = plainName(file);
                for (Matcher number = NUMBER.matcher(name); number.find(); ) {
                    int value = Integer.parseInt(number.group(1));
                    if (value > after && without(name, number).equals(wanted)) {
                        // It may be just made, just deleted or damaged. The summary reports the gap.
                        readable(List.of(first.resolveSibling(file.getFileName())), (unused, why) -> {}).stream()
                                .filter(segment -> segment.header.segment() == value)
                                .forEach(found::add);
                    }
                }
            }
        } catch (IOException | DirectoryIteratorException e) {
            // A folder that cannot be listed can still hold a readable first segment.
            found.clear();
        }
        found.sort(Comparator.comparingInt((Segment segment) -> segment.header.segment())
                .thenComparing(Segment::file));
        return found;
    }

    /** The files that start with a header. {@code refusals} hears why each of the others is no segment. */
    static List<Segment> readable(List<Path> files, BiConsumer<Path, String> refusals) {
        List<Segment> segments = new ArrayList<>();
        for (Path file : files) {
            try {
                segments.add(open(file));
            } catch (InputException e) {
                refusals.accept(file, String.valueOf(e.getMessage()));
            }
        }
        return segments;
    }

    /** The name that the first segment of this one's trace has, or had, without {@code .gz}. */
    Path firstName() {
        String name = plainName(file);
        String first = name;
        for (Matcher number = NUMBER.matcher(name); number.find(); ) {
            if (Integer.parseInt(number.group(1)) == header.segment()) {
                first = without(name, number);
            }
        }
        return file.resolveSibling(first);
    }

    boolean sameTrace(Segment other) {
        return header.traceId().equals(other.header.traceId());
    }

    private static String without(String name, Matcher number) {
        return name.substring(0, number.start()) + name.substring(number.end());
    }

    private static String plainName(Path file) {
        String name = String.valueOf(file.getFileName());
        return name.endsWith(GZIP) ? name.substring(0, name.length() - GZIP.length()) : name;
    }
}
