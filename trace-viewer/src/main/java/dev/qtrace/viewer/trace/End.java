package dev.qtrace.viewer.trace;

/** The last line of a trace that was not cut off. */
public record End(long time, String reason) implements TraceRecord {

    static End from(Line line) {
        return new End(line.required(Field.TIME), line.textOrEmpty(Field.REASON));
    }
}
