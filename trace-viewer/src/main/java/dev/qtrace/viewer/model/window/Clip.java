package dev.qtrace.viewer.model.window;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qtrace.viewer.trace.records.End;
import dev.qtrace.viewer.trace.records.StackDefinition;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.function.Supplier;

/** A part of a trace that can be read alone: what still held at its start, then every line but the steps. */
public final class Clip {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** Pieces of a {@link Tape}, and the record that ends them. Without one, it would pass for a trace that was cut off. */
    record Body(List<byte[]> pieces, End end) {}

    private final byte[] header;
    private final long start;
    private final List<Fact> opening;
    private Supplier<Body> body;

    Clip(byte[] header, long start, List<Fact> opening, Supplier<Body> soFar) {
        this.header = header;
        this.start = start;
        this.opening = opening;
        this.body = soFar;
    }

    /** Takes in no more lines. A clip that is kept must be closed, or it holds all that follows in memory. */
    public void close() {
        Body whole = body.get();
        body = () -> whole;
    }

    /** Writes it as far as it has come. It keeps the clock of the whole trace. */
    public void writeTo(OutputStream out) throws IOException {
        ObjectNode first = (ObjectNode) JSON.readTree(header);
        writeLine(JSON.writeValueAsBytes(first.put("segment", 0).put("time", start)), out);
        for (Fact fact : opening) {
            writeLine(fact.record() instanceof StackDefinition stack ? textOf(stack) : fact.text(), out);
        }
        Body soFar = body.get();
        Tape.play(soFar.pieces(), out);
        ObjectNode last = JSON.createObjectNode()
                .put("type", "end")
                .put("time", soFar.end().time());
        writeLine(JSON.writeValueAsBytes(last.put("reason", soFar.end().reason())), out);
    }

    private static byte[] textOf(StackDefinition stack) throws IOException {
        ObjectNode line = JSON.createObjectNode().put("type", "stack").put("id", stack.id());
        stack.frames().forEach(line.putArray("frames")::add);
        return JSON.writeValueAsBytes(line);
    }

    private static void writeLine(byte[] text, OutputStream out) throws IOException {
        out.write(text);
        out.write('\n');
    }
}
