package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.output.TraceWriter;
import dev.qtrace.agent.survey.facts.FieldPath;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A queue or a blocker. It is defined in each segment that refers to it, and again when its definition changes. */
public abstract class RecordedResource {
    /** The type of its record, and the name of the field by which a {@code role} refers to it. */
    public final String type;

    public final int id;
    public final String className;
    public final long time;

    /** The field by which a person would know it. */
    public @Nullable FieldPath path;

    /** It is gone. Its record goes too, once its totals are written. */
    public boolean retired;

    /** A survey has been asked which code uses it. */
    public boolean asked;

    boolean stale;
    private int segment = -1;

    RecordedResource(String type, int id, String className, long time) {
        this.type = type;
        this.id = id;
        this.className = className;
        this.time = time;
    }

    /** Whoever changes a part of the definition calls this. */
    public final void redefine() {
        stale = true;
    }

    /** Returns {@code latest}, a part of the definition that was {@code written} so far. */
    public final <T> @Nullable T revise(@Nullable T written, @Nullable T latest) {
        stale |= !Objects.equals(written, latest);
        return latest;
    }

    /** Writes the definition if the trace has an outdated one, and the bandwidth allows. */
    public final void refresh(Trace trace, Ration ration) throws IOException {
        if (stale && segment >= 0 && trace.out.admits(ration)) {
            define(trace);
        }
    }

    public final int define(Trace trace) throws IOException {
        TraceWriter out = trace.out;
        if (segment != out.segment() || stale) {
            out.begin(type).put("id", id).put("class", className).put("time", time);
            if (path != null) {
                out.put("path", path.path).optional("owner", path.owner).optional("via", path.via);
            }
            describe(trace).end();
            segment = out.segment();
            stale = false;
        }
        return id;
    }

    /** Adds the fields of its own type to the record in hand. */
    abstract TraceWriter describe(Trace trace) throws IOException;
}
