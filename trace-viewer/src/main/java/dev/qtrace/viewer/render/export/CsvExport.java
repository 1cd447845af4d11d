package dev.qtrace.viewer.render.export;

import dev.qtrace.viewer.diagnose.demand.Group;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.export.Excerpt.Pause;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.values.Span;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.LongUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One table, as RFC 4180 has it, with a row for each interval, each wait, and each line at which a thread worked. */
public record CsvExport(Excerpt excerpt, Writer out, StringBuilder row) {
    private static final String COMMON = "type,start_s,duration_s,queue_id,queue,created_at";
    private static final String OF_WAITS = "thread,reason,op,woken_by,holder,at";
    private static final String OF_INTERVALS =
            "enqueued,dequeued,failed_offers,empty_polls,cas_failures,depth,max_depth,full_s,empty_s,lock_s,delay_s";
    private static final String NO_WAIT = ",".repeat(OF_WAITS.split(",", -1).length);
    private static final String NO_INTERVAL = ",".repeat(OF_INTERVALS.split(",", -1).length);

    /**
     * Where a formula would start, even in quotes. A spreadsheet that splits at another separator than the comma sees
     * a cell begin after each of those.
     */
    private static final Pattern FORMULA = Pattern.compile("(?:^|(?<=[;|]))(?=[\\h\"]*+[-=+@＝＋－＠])");

    public static void write(Excerpt excerpt, TraceDiagnosis diagnosis, Writer out) throws IOException {
        out.write(String.join(",", COMMON, OF_WAITS, OF_INTERVALS) + "\r\n");
        CsvExport export = new CsvExport(excerpt, out, new StringBuilder());
        excerpt.read(export::write, export::write, other -> {});
        Facts facts = diagnosis.passes().facts();
        // A wait for another thread has a row already.
        List<Activity> work = facts.activities(facts.threads(), facts.span()).stream()
                .filter(one -> one.isOwn()
                        && one.waitsFor() == null
                        && !one.listens()
                        && excerpt.includesThread(one.thread().id()))
                .toList();
        Group.by(work, one -> Arrays.asList(one.thread(), one.place(), one.doing()))
                .forEach(alike -> export.write(alike, facts.span()));
    }

    private void write(List<Activity> alike, Span whole) {
        Activity first = alike.get(0);
        row.append("busy");
        seconds(Math.max(first.span().start(), whole.start()), Activity.nanos(alike, whole));
        row.append(",,,");
        text(first.thread().name());
        text(first.doing().name().toLowerCase(Locale.ROOT));
        row.append(",,,");
        text(String.valueOf(first.place()));
        row.append(NO_INTERVAL);
        end();
    }

    private void write(TracedQueue queue, Interval interval) {
        Totals totals = interval.totals();
        begin(queue.isSemaphore() ? "permits" : "interval", interval.start(), interval.duration(), queue);
        row.append(NO_WAIT);
        LongUnaryOperator known = figure -> interval.uncounted() ? TraceRecord.UNKNOWN : figure;
        numbers(LongStream.of(
                        totals.enqueued(),
                        totals.dequeued(),
                        totals.failedOffers(),
                        totals.emptyPolls(),
                        totals.casFailures())
                .map(known)
                .toArray());
        numbers(interval.depth(), interval.maxDepth());
        seconds(Stream.of(Reason.values())
                .mapToLong(totals::waitNanos)
                .map(known)
                .toArray());
        end();
    }

    private void write(Pause pause) {
        String ended = pause.isInQueue() ? "wait" : "blocked";
        String open = pause.isInQueue() ? "open" : "blocked_open";
        begin(pause.open() ? open : ended, pause.span().start(), pause.span().duration(), pause.on());
        text(excerpt.threadName(pause.thread()));
        text(pause.reason());
        text(pause.op());
        text(excerpt.threadName(pause.wokenBy()));
        text(excerpt.threadName(pause.holder()));
        text(Objects.toString(pause.at(), ""));
        row.append(NO_INTERVAL);
        end();
    }

    private void begin(String type, long start, long duration, Blocker on) {

        row.append(type);
        seconds(start, duration);
        row.append(',').append(on.id());
        text(on.name());
        text(on instanceof TracedQueue queue ? excerpt.siteOf(queue) : null);
    }

    private void numbers(long... values) {
        for (long value : values) {
            row.append(',').append(value < 0 ? "" : Long.toString(value));
        }
    }

    private void seconds(long... nanos) {
        for (long value : nanos) {
            row.append(',')
                    .append(
                            value < 0
                                    ? ""
                                    : BigDecimal.valueOf(value, 9)
                                            .stripTrailingZeros()
                                            .toPlainString());
        }
    }

    private void text(@Nullable String text) {
        row.append(',');
        if (text != null && !text.isEmpty()) {
            String inert = FORMULA.matcher(SafeText.of(text)).replaceAll("'");
            row.append('"').append(inert.replace("\"", "\"\"")).append('"');
        }
    }

    private void end() {
        try {
            out.append(row.append("\r\n"));
            row.setLength(0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
