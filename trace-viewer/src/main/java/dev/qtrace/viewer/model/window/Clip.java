package dev.qtrace.viewer.model.window;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.ModelBuilder;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.fields.JsonScanner;
import dev.qtrace.viewer.trace.fields.Line;
import dev.qtrace.viewer.trace.read.ReadSummary;
import dev.qtrace.viewer.trace.records.End;
import dev.qtrace.viewer.trace.records.StackDefinition;
import dev.qtrace.viewer.trace.records.TraceRecord;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** A part of a trace that can be read alone: what still held at its start, then every line but the steps. */
public final class Clip {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** Pieces of a {@link Tape}, and the record that ends them. Without one, it would pass for a trace that was cut off. */
    record Body(List<byte[]> pieces, End end) {}

    private final byte[] header;
    private final long start;
    private final List<Fact> opening;
    private final Supplier<Body> body;

    Clip(byte[] header, long start, List<Fact> opening, Supplier<Body> soFar) {
        this.header = header;
        this.start = start;
        this.opening = opening;
        this.body = soFar;
    }

    /** A copy that takes in no more lines. A clip that grows holds all that follows in memory. */
    public Clip soFar() {
        Body now = body.get();
        return new Clip(header, start, opening, () -> now);
    }

    /** Writes it as far as it has come. It keeps the clock of the whole trace. */
    public void writeTo(OutputStream out) throws IOException {
        play(line -> {
            out.write(line);
            out.write('\n');
        });
    }

    private void play(Tape.Listener lines) throws IOException {
        ObjectNode first = (ObjectNode) JSON.readTree(header);
        lines.accept(JSON.writeValueAsBytes(first.put("segment", 0).put("time", start)));
        for (Fact fact : opening) {
            lines.accept(
                    fact.record() instanceof StackDefinition stack
                            ? JSON.writeValueAsBytes(typed("stack", stack))
                            : fact.text());
        }
        Body soFar = body.get();
        Tape.play(soFar.pieces(), lines);
        lines.accept(JSON.writeValueAsBytes(typed("end", soFar.end())));
    }

    private static ObjectNode typed(String type, TraceRecord record) {
        return JSON.createObjectNode().put("type", type).setAll(JSON.<ObjectNode>valueToTree(record));
    }

    /** The model that a reader of the written clip gets. */
    public Model model(List<String> applicationPackages) {
        ModelBuilder builder = new ModelBuilder(Selection.ALL, applicationPackages);
        Line line = new Line(Path.of("incident"));
        try {
            play(text -> {
                JsonScanner.scan(line.file(), text, 0, text.length, line);
                Optional.ofNullable(TraceRecord.from(line)).ifPresent(builder);
            });
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return builder.build(new ReadSummary(true, 0, 0, null));
    }
}
