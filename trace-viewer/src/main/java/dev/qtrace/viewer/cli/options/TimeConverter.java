package dev.qtrace.viewer.cli.options;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads {@code 250ms}, {@code 1.5s} or {@code 2m30s}. A bare number is seconds. */
public final class TimeConverter implements ITypeConverter<Duration> {
    private static final Pattern PART = Pattern.compile("(\\d+(?:\\.\\d+)?|\\.\\d+) ?(ns|us|µs|ms|s|min|m|h|$) ?");
    private static final BigDecimal LONGEST =
            BigDecimal.valueOf(Duration.ofDays(3650).toNanos());
    private static final Map<String, Duration> UNITS = Map.of(
            "ns", Duration.ofNanos(1),
            "us", Duration.ofNanos(1000),
            "µs", Duration.ofNanos(1000),
            "ms", Duration.ofMillis(1),
            "min", Duration.ofMinutes(1),
            "m", Duration.ofMinutes(1),
            "h", Duration.ofHours(1));

    /** {@code 2m30s}. */
    public static String format(Duration duration) {
        return duration.toString().substring("PT".length()).toLowerCase(Locale.ROOT);
    }

    @Override
    public Duration convert(String text) {
        Matcher part = PART.matcher(text);
        BigDecimal nanos = BigDecimal.ZERO;
        int position = 0;
        do {
            if (!part.region(position, text.length()).lookingAt()) {
                throw new TypeConversionException("'" + text + "' is not a time such as 500ms, 30s or 2m30s");
            }
            Duration unit = UNITS.getOrDefault(part.group(2), Duration.ofSeconds(1));
            nanos = nanos.add(new BigDecimal(part.group(1)).multiply(BigDecimal.valueOf(unit.toNanos())));
            position = part.end();
        } while (position < text.length());
        if (nanos.compareTo(LONGEST) > 0) {
            throw new TypeConversionException("'" + text + "' is more than ten years");
        }
        return Duration.ofNanos(nanos.longValue());
    }
}
