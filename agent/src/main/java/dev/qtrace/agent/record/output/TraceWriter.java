package dev.qtrace.agent.record.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Text;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.record.jvm.ThisJvm;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes records as JSON lines, keeps the trace within its bandwidth, and starts each segment with its header.
 *
 * <p>A record may be begun while another is in hand, to define something that the other refers to. It is written first.
 */
public final class TraceWriter {
    private static final int FORMAT = 1;
    private static final int LONGEST_TEXT = 500;
    private static final int BYTES_PER_SECOND = 600_000;
    private static final int BURST_BYTES = 200_000;
    private static final int WRITE_THRESHOLD = 64 * 1024;

    /** More than Jackson buffers, so that an empty draft need not grow to take that. */
    private static final int DRAFT_BYTES = 8192;

    public final @Nullable String mainClass = ThisJvm.mainClass();

    private final TraceFile file;
    private final Settings settings;
    private final JsonFactory factory = new JsonFactory().setRootValueSeparator(null);

    /** Whole lines on their way to the file. */
    private final ByteArrayOutputStream lines = new ByteArrayOutputStream(2 * WRITE_THRESHOLD);

    private final Budget total = new Budget(BURST_BYTES, BYTES_PER_SECOND);
    private final Map<Ration, Budget> budgets = new HashMap<>();

    /** The codes of the notices so far, by their messages. */
    private final Map<String, String> notices = new LinkedHashMap<>();

    private final String traceId = Long.toHexString(System.nanoTime() * 0x9E3779B97F4A7C15L ^ ThisJvm.pid());

    private final long startedAtMillis = System.currentTimeMillis() - Tracing.now() / 1_000_000;
    private Draft draft;
    private Ration charged = Ration.TOTALS;
    private boolean finishing;

    public TraceWriter(TraceFile file, Settings settings) throws IOException {
        this.file = file;
        this.settings = settings;
        draft = new Draft(null);
        for (Ration ration : Ration.values()) {
            int burst = mayBorrow(ration) ? ration.bytesPerSecond / 4 : 4 * ration.bytesPerSecond;
            budgets.put(ration, new Budget(burst, ration.bytesPerSecond));
        }
        writeHeader(0);
        flush();
    }

    /** Loading Jackson takes 30 ms, which a start can spend while it waits for the probes. */
    public static void loadLibrary() throws IOException {
        new JsonFactory().createGenerator(new ByteArrayOutputStream()).close();
    }

    /** The file whose appearance ends the trace. Only a reader of the trace can know its name. */
    public File stopRequest() {
        return new File(file.path().getParentFile(), ".qtrace-stop-" + traceId);
    }

    /** Definitions are written once in each segment; this tells which one it is. */
    public int segment() {
        return file.segment();
    }

    /**
     * Asks to write one record with its definitions, and charges what follows to the ration. Nothing that was defined
     * before this call may be taken as defined after it.
     */
    public boolean admits(Ration ration) throws IOException {
        boolean admitted = budget(ration).available() > 0
                || (mayBorrow(ration) && total.available() > 0)
                || (finishing && ration != Ration.DETAIL && ration != Ration.SAMPLES);
        if (admitted) {
            insist(ration);
        }
        return admitted;
    }

    /** The same, for a record that is never left out. */
    public void insist(Ration ration) throws IOException {
        charged = ration;
        if (file.isFull(lines.size())) {
            flush();
        }
        if (file.isFull(0)) {
            file.startNextSegment();
            writeHeader(Tracing.now());
            for (Map.Entry<String, String> notice : notices.entrySet()) {
                writeNotice(notice.getValue(), notice.getKey());
            }
        }
    }

    /** From now on all totals are admitted. */
    public void finishing() {
        finishing = true;
    }

    /** Writes it once in each segment, however often it is posted. */
    public void notice(Event.Notice notice) throws IOException {
        if (!notices.containsKey(notice.message)) {
            insist(Ration.DETAIL);
            writeNotice(notice.code, notice.message);
            notices.put(notice.message, notice.code);
        }
    }

    public TraceWriter begin(String type) throws IOException {
        if (draft.begun) {
            draft.inner = draft.inner != null ? draft.inner : new Draft(draft);
            draft = draft.inner;
        }
        draft.begun = true;
        draft.definition = type.equals("stack") || type.equals("origin");
        draft.json.writeStartObject();
        return put("type", type);
    }

    public TraceWriter put(String field, long value) throws IOException {
        draft.json.writeNumberField(field, value);
        return this;
    }

    /** Left out if null or empty. */
    public TraceWriter optional(String field, @Nullable String value) throws IOException {
        return value == null || value.isEmpty() ? this : put(field, value);
    }

    public TraceWriter put(String field, String value) throws IOException {
        draft.json.writeStringField(field, Text.cut(value, LONGEST_TEXT));
        return this;
    }

    public TraceWriter span(long start, long duration) throws IOException {
        return put("start", start).put("duration", duration);
    }

    /** Left out if 0. */
    public TraceWriter optional(String field, long value) throws IOException {
        return value == 0 ? this : put(field, value);
    }

    /** Left out if negative. */
    public TraceWriter ifKnown(String field, long value) throws IOException {
        return value < 0 ? this : put(field, value);
    }

    public TraceWriter flag(String field, boolean value) throws IOException {
        if (value) {
            draft.json.writeBooleanField(field, true);
        }
        return this;
    }

    /** A number from 0 to 1, to two places. */
    public TraceWriter share(String field, double value) throws IOException {
        long hundredths = Math.round(Math.max(0, Math.min(value, 1)) * 100);
        draft.json.writeFieldName(field);
        draft.json.writeNumber(hundredths / 100 + "." + hundredths / 10 % 10 + hundredths % 10);
        return this;
    }

    public TraceWriter put(String field, Object[] values) throws IOException {
        draft.json.writeArrayFieldStart(field);
        for (Object value : values) {
            draft.json.writeString(value.toString());
        }
        draft.json.writeEndArray();
        return this;
    }

    public void end() throws IOException {
        draft.json.writeEndObject();
        draft.json.writeRaw('\n');
        draft.json.flush();
        int length = draft.size();
        draft.writeTo(lines);
        draft.reset();
        draft.begun = false;
        Budget own = budget(charged);
        if (own.available() > 0 && (!draft.definition || mayBorrow(charged))) {
            own.spend(length);
        }
        draft = draft.outer != null ? draft.outer : draft;
        if (total.available() > -BURST_BYTES) {
            total.spend(length);
        }
        if (lines.size() > WRITE_THRESHOLD) {
            file.drain(lines);
        }
    }

    /** Drops the records that an error cut short. It allocates nothing, since the heap may be full. */
    public void recover() throws IOException {
        while (draft.outer != null) {
            draft = draft.outer;
        }
        if (draft.json.getOutputContext().inArray()) {
            draft.json.writeEndArray();
        }
        if (draft.json.getOutputContext().inObject()) {
            draft.json.writeEndObject();
        }
        draft.reset();
        draft.json.flush();
        draft.reset();
        draft.begun = false;
        draft.inner = null;
    }

    public void flush() throws IOException {
        file.drain(lines);
        file.flush();
    }

    public void close(String reason) throws IOException {
        try {
            writeEnd(reason);
            flush();
        } finally {
            file.close();
        }
    }

    /** Writes a notice, an end and half a record, and drops them. A full heap has no room even for a string constant's first use. */
    public void rehearse(String code, String message) throws IOException {
        flush();
        writeNotice(code, message);
        writeEnd("");
        begin("").draft.json.writeArrayFieldStart("");
        recover();
        lines.reset();
    }

    private void writeEnd(String reason) throws IOException {
        begin("end").put("time", Tracing.now()).put("reason", reason).end();
    }

    public void writeNotice(String code, String message) throws IOException {
        begin("notice")
                .put("time", Tracing.now())
                .put("code", code)
                .put("message", message)
                .end();
    }

    private void writeHeader(long time) throws IOException {
        begin("header")
                .put("format", FORMAT)
                .put("traceId", traceId)
                .put("segment", file.segment())
                .put("pid", ThisJvm.pid())
                .put("time", time)
                .put("startedAt", ThisJvm.instant(startedAtMillis))
                .put("agent", settings.version)
                .put("java", System.getProperty("java.version", "unknown"))
                .put("vm", System.getProperty("java.vm.name", "unknown"))
                .put("cpus", Runtime.getRuntime().availableProcessors())
                .put("detail", settings.detail.name().toLowerCase(Locale.ROOT))
                .flag("attached", settings.attached)
                .optional("host", ThisJvm.host())
                .optional("main", ThisJvm.main())
                .optional("mainClass", mainClass)
                .end();
    }

    private Budget budget(Ration ration) {
        return budgets.getOrDefault(ration, total);
    }

    private static boolean mayBorrow(Ration ration) {
        return ration != Ration.IDLE && ration != Ration.REMINDERS;
    }

    /** A record that is being written, inside {@code outer} if there is one. It is used again and again. */
    private final class Draft extends ByteArrayOutputStream {
        final JsonGenerator json = factory.createGenerator(this);
        final @Nullable Draft outer;

        @Nullable
        Draft inner;

        boolean begun;

        /** It is written once, so it does not use up a ration for things that recur. */
        boolean definition;

        Draft(@Nullable Draft outer) throws IOException {
            super(DRAFT_BYTES);
            this.outer = outer;
        }
    }
}
