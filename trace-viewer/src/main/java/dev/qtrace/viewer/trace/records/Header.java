package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.OrUnknown;
import dev.qtrace.viewer.trace.fields.Field.Required;
import dev.qtrace.viewer.trace.fields.Line;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import org.jspecify.annotations.Nullable;

/** The first line of each segment. {@code time} is when that segment began. */
public record Header(
        @Required int format,
        @OrUnknown String traceId,
        @Amount int segment,
        long time,
        @Nullable String startedAt,
        long pid,
        @Nullable String agent,
        @Nullable String java,
        @Nullable String vm,
        int cpus,
        @Nullable String detail,
        boolean attached,
        @Nullable String host,
        @Nullable String main,
        @Nullable String mainClass)
        implements TraceRecord {

    /** The instant of time 0; the epoch if the header does not give a valid one. */
    public Instant started() {
        try {
            return startedAt == null ? Instant.EPOCH : Instant.parse(startedAt);
        } catch (DateTimeParseException e) {
            return Instant.EPOCH;
        }
    }

    /** Whether the trace was recorded with {@code detail=full}. */
    public boolean hasSteps() {
        return "full".equals(detail);
    }

    private static final int FORMAT = 1;

    /** The format comes first, because a newer header may give the other fields new meanings. */
    static Header from(Line line) {
        long format = line.required("format");
        if (format > FORMAT) {
            throw new InputException(line.file() + " has trace format " + format
                    + ", and this qtrace reads up to format " + FORMAT + "; use a newer qtrace");
        }
        Line.check(format > 0);
        return line.as(Header.class);
    }
}
