package dev.qtrace.viewer.values;

import java.util.List;
import java.util.Locale;

/** Numbers as a person reads them. */
public final class Figures {
    private Figures() {}

    public static String duration(long nanos) {
        return duration((double) nanos);
    }

    /** {@code 850 ns}, {@code 12 ms}, {@code 1.3 s}, {@code 14 min}. */
    public static String duration(double nanos) {
        if (nanos < 999.5) {
            return Math.round(nanos) + " ns";
        }
        if (nanos < 999.5e3) {
            return short3(nanos / 1e3) + " µs";
        }
        if (nanos < 999.5e6) {
            return short3(nanos / 1e6) + " ms";
        }
        double seconds = nanos / Span.SECOND;
        if (seconds < 600) {
            return String.format(Locale.ROOT, seconds < 100 ? "%.1f s" : "%.0f s", seconds);
        }
        return seconds < 6_000 ? short3(seconds / 60) + " min" : short3(seconds / 3_600) + " h";
    }

    /** A moment on the trace's clock, in a form that {@code --from} takes: {@code 12.4s}. */
    public static String moment(long nanos) {
        return String.format(Locale.ROOT, "%.1fs", (double) nanos / Span.SECOND);
    }

    /** {@code 1,204}. */
    public static String count(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }

    /** {@code 1 task}, {@code 2 tasks}. */
    public static String count(long count, String noun) {
        return count(count) + " " + noun + (count == 1 ? "" : "s");
    }

    /** {@code a, b and c}. */
    public static String list(List<String> parts) {
        int last = parts.size() - 1;
        return last < 1
                ? String.join("", parts)
                : String.join(", ", parts.subList(0, last)) + " and " + parts.get(last);
    }

    /** {@code a, b and 3 more}, with no more than {@code most} named. */
    public static String first(List<String> parts, int most) {
        return String.join(", ", parts.subList(0, Math.min(most, parts.size()))) + andMore(parts.size() - most);
    }

    /** The end of a list that was cut short: {@code " and 3 more"}, or nothing if none was left out. */
    public static String andMore(int leftOut) {
        return leftOut > 0 ? " and " + leftOut + " more" : "";
    }

    /** {@code 0.4}, {@code 48}, {@code 12k}, {@code 3.1M}. */
    public static String rough(double value) {
        if (value < 9_999.5) {
            return value == 0 ? "0" : short3(value);
        }
        return value < 999.5e3 ? short3(value / 1e3) + "k" : short3(value / 1e6) + "M";
    }

    public static String percent(double share) {
        return Math.round(share * 100) + "%";
    }

    private static String short3(double value) {
        return String.format(Locale.ROOT, value < 9.95 ? "%.1f" : "%.0f", value);
    }
}
