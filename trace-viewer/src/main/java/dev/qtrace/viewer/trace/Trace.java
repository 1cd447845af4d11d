package dev.qtrace.viewer.trace;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;

/** A trace on disk. It can be read any number of times, and is never held in memory. */
public final class Trace {
    private static final JsonFactory JSON = new JsonFactory();

    private final Path path;
    private final Header header;

    private Trace(Path path, Header header) {
        this.path = path;
        this.header = header;
    }

    /** @throws InputException if it is not a trace that this version reads */
    public static Trace open(Path path) {
        List<TraceRecord> first = new ArrayList<>();
        read(path, 1, first::add);
        if (first.isEmpty() || !(first.get(0) instanceof Header header)) {
            throw new InputException(path + " is not a qtrace trace: its first line is not a header");
        }
        return new Trace(path, header);
    }

    /** The name that the user gave. */
    public Path path() {
        return path;
    }

    /** The header of the oldest segment that remains. */
    public Header header() {
        return header;
    }

    /** Hands over every record in the order written, on the calling thread. Each segment starts with its header. */
    public ReadSummary read(Consumer<? super TraceRecord> records) {
        return read(records, share -> {});
    }

    /** Also tells {@code progress} now and then what share of the bytes has been read, from 0 to 1. */
    public ReadSummary read(Consumer<? super TraceRecord> records, DoubleConsumer progress) {
        ReadSummary summary = read(path, Long.MAX_VALUE, records);
        progress.accept(1);
        return summary;
    }

    private static ReadSummary read(Path path, long limit, Consumer<? super TraceRecord> records) {
        Line line = new Line();
        boolean complete = false;
        long damaged = 0;
        String firstDamage = null;
        try (BufferedReader lines = Files.newBufferedReader(path)) {
            long number = 0;
            for (String text = lines.readLine(); text != null && number++ < limit; text = lines.readLine()) {
                try (JsonParser parser = JSON.createParser(text)) {
                    TraceRecord record = parser.nextToken() == JsonToken.START_OBJECT ? line.read(parser) : null;
                    if (record != null) {
                        complete |= record instanceof End;
                        records.accept(record);
                    }
                } catch (JsonProcessingException | Line.Damaged e) {
                    if (damaged++ == 0) {
                        firstDamage = path.getFileName() + ":" + number;
                    }
                }
            }
        } catch (IOException e) {
            throw InputException.cannot("read", path, e);
        }
        return new ReadSummary(complete, 0, damaged, firstDamage);
    }
}
