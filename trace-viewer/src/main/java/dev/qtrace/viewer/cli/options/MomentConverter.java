package dev.qtrace.viewer.cli.options;

import dev.qtrace.viewer.trace.Moment;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a time since the trace's start, or one as a log prints it: {@code 2026-01-31 09:05:24,120}. UTC, unless it has an offset. */
final class MomentConverter implements ITypeConverter<Moment> {
    private static final DateTimeFormatter CLOCK = new DateTimeFormatterBuilder()
            .appendPattern("[uuuu-MM-dd['T'][ ]]H:mm[:ss]")
            .appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true)
            .appendPattern("[ ]['UTC'][XXX][X]")
            .parseDefaulting(ChronoField.OFFSET_SECONDS, 0)
            .toFormatter(Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT);

    @Override
    public Moment convert(String text) {
        if (!text.contains(":")) {
            return Moment.inTrace(new TimeConverter().convert(text).toNanos());
        }
        try {
            TemporalAccessor parsed = CLOCK.parse(text.replace(',', '.'));
            LocalDate date = parsed.query(TemporalQueries.localDate());
            Instant instant = OffsetTime.from(parsed)
                    .atDate(date == null ? LocalDate.EPOCH : date)
                    .toInstant();
            long nanos = Duration.between(Instant.EPOCH, instant).toNanos();
            return new Moment(date == null ? Moment.Origin.MIDNIGHT : Moment.Origin.EPOCH, nanos);
        } catch (DateTimeException | ArithmeticException e) {
            throw new TypeConversionException(
                    "'" + text + "' is not a time such as 09:05:24 or 2026-01-31T10:05+01:00");
        }
    }
}
