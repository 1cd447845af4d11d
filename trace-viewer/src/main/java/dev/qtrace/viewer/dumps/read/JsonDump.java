package dev.qtrace.viewer.dumps.read;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qtrace.viewer.dumps.Dump;
import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a dump in JSON out of a file's lines, one thread at a time. */
final class JsonDump extends Reader {
    /** The first member of each dialect. Spring Boot 1 wrote a bare array of threads. */
    static final Pattern START = Pattern.compile(
            "\"(?:threadDump\" ?: ?\\{|threads\" ?: ?\\[|(threadName)\" ?: ?\".{0,1000}?\",(?: ?\"threadId\"| *$))");

    private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth((int) Limit.NESTING.most)
                    .maxStringLength((int) Limit.LINE.most)
                    .build())
            .build());

    private final Lines lines;
    private final Pattern prefix;
    private String line;
    private int position;

    /** {@code start} has just matched in {@code first}. What stands before it is a log's prefix, with other digits on each line. */
    JsonDump(Lines lines, String first, Matcher start) {
        this.lines = lines;
        line = (start.group(1) == null ? "{" : "[{") + first.substring(start.start());
        String before = first.substring(0, Math.min(start.start(), 200)).replaceFirst("[\\s\\[{]+$", "");
        prefix = Pattern.compile(Pattern.quote(before).replaceAll("[\\d ]+", "\\\\E[\\\\d ]+\\\\Q"));
    }

    /** Reads to the end of the JSON, or until it stops making sense. Returns the rest of that line. */
    String readInto(DumpDraft dump, Path file) throws IOException {
        try (JsonParser parser = JSON.createParser(this)) {
            try {
                for (JsonToken token = parser.nextToken();
                        token != null && !parser.getParsingContext().inRoot();
                        token = parser.nextToken()) {
                    read(token, parser, dump);
                    Limit.THREADS.check(dump.size(), file);
                }
            } catch (StreamConstraintsException e) {
                throw Limit.NESTING.refusal(file);
            } catch (JsonProcessingException e) {
                dump.gaps.add(Dump.Gap.CUT_OFF);
            }
            StringWriter unread = new StringWriter();
            parser.releaseBuffered(unread);
            return unread + line.substring(position);
        }
    }

    private static void read(JsonToken token, JsonParser parser, DumpDraft dump) throws IOException {
        if (token == JsonToken.START_OBJECT) {
            JsonStreamContext around = parser.getParsingContext().getParent();
            if (around.inArray()
                    && (around.getParent().inRoot()
                            || "threads".equals(around.getParent().getCurrentName()))) {
                JsonNode thread = JSON.readTree(parser);
                dump.add(
                        thread.has("tid")
                                ? JsonThreads.ofDumpToFile(thread, dump)
                                : JsonThreads.ofActuator(thread, dump));
            }
        } else if (token.isScalarValue()) {
            switch (String.valueOf(parser.currentName())) {
                case "time" -> dump.timeIn(List.of(parser.getText()));
                case "processId" -> dump.marks.put(Dump.PID, parser.getText());
                default -> {}
            }
        }
    }

    /** Gives no more than one line at a time, so that the parser takes none that follows the JSON. */
    @Override
    public int read(char[] into, int offset, int length) throws IOException {
        while (position == line.length()) {
            boolean starts = lines.wasWhole();
            String next = lines.next();
            if (next == null) {
                return -1;
            }
            Matcher before = prefix.matcher(next);
            line = next;
            position = starts && before.lookingAt() ? before.end() : 0;
        }
        int count = Math.min(length, line.length() - position);
        line.getChars(position, position + count, into, offset);
        position += count;
        return count;
    }

    @Override
    public void close() {}
}
