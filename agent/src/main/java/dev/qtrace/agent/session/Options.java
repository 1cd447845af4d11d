package dev.qtrace.agent.session;

import dev.qtrace.agent.instrument.plan.Glob;
import dev.qtrace.agent.probe.control.Detail;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.record.output.Settings;
import dev.qtrace.agent.survey.facts.Allowance;
import java.io.File;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** The agent's options. */
final class Options extends Settings {
    static final long NO_CAP = Long.MAX_VALUE;

    private static final String VALID =
            "out, detail, include, exclude, duration, maxSize, quiet, maxOldSize, survey, probes";
    private static final long SMALLEST_SIZE = 64 * 1024;

    /** When the classes get their probes. */
    enum Probes {
        ON,
        /** Once they would have something to count. */
        LATER,
        OFF
    }

    String out = "qtrace-%p.jsonl";

    List<String> include = Collections.emptyList();

    long maxSize = 256L << 20;
    long maxOldSize = NO_CAP;

    Probes probes = Probes.ON;
    boolean quiet;

    /** Ends the trace in progress, and starts none. */
    boolean stop;

    private Options() {
        super(new Glob(Collections.emptyList()));
    }

    /** Throws IllegalArgumentException, with a message for the user. */
    static Options parse(String text) {
        Options options = new Options();
        for (String pair : text.split(",", -1)) {
            if (!pair.trim().isEmpty()) {
                int equals = pair.indexOf('=');
                options.set(
                        (equals < 0 ? pair : pair.substring(0, equals)).trim(),
                        equals < 0 ? "" : pair.substring(equals + 1).trim());
            }
        }
        return options;
    }

    /** The trace's file, for this process and ISO-8601 start time. */
    File path(long pid, String startedAt) {
        String time =
                startedAt.substring(0, startedAt.indexOf('.')).replace(':', '-').replace('T', '_');
        return new File(out.replace("%p", Long.toString(pid)).replace("%t", time));
    }

    private void set(String name, String value) {
        switch (name) {
            case "out":
                require(!value.isEmpty(), name, value, "a file name");
                out = value;
                break;
            case "detail":
                require(Arrays.asList("light", "waits", "full").contains(value), name, value, "light, waits or full");
                detail = Detail.valueOf(value.toUpperCase(Locale.ROOT));
                break;
            case "include":
                include = list(name, value);
                break;
            case "exclude":
                exclude = new Glob(list(name, value));
                break;
            case "duration":
                durationNanos = amount(value, new String[] {"ms", "s", "m", "h", "d"}, 1e6, 1e9, 6e10, 36e11, 864e11);
                require(durationNanos > 0, name, value, "a time such as 500ms, 30s, 5m or 2h");
                break;
            case "maxSize":
                maxSize = size(value);
                require(maxSize >= SMALLEST_SIZE, name, value, "a size of 64k or more, such as 256m or 2g");
                break;
            case "maxOldSize":
                maxOldSize = size(value);
                require(maxOldSize >= 0, name, value, "a size such as 0, 256m or 2g");
                break;
            case "survey":
                survey = allowance(name, value);
                break;
            case "probes":
                require(Arrays.asList("on", "later", "off").contains(value), name, value, "on, later or off");
                probes = Probes.valueOf(value.toUpperCase(Locale.ROOT));
                break;
            case "quiet":
                quiet = flag(name, value);
                break;
            case "stop":
                stop = flag(name, value);
                break;
            default:
                throw new IllegalArgumentException("unknown option \"" + name + "\" (valid options: " + VALID + ")");
        }
    }

    private static List<String> list(String name, String value) {
        List<String> patterns =
                Items.filter(Arrays.asList(value.split("\\s*;\\s*", -1)), pattern -> !pattern.isEmpty());
        require(!patterns.isEmpty(), name, value, "class names such as com.acme.*;org.acme.Mailbox");
        return patterns;
    }

    private static boolean flag(String name, String value) {
        require(value.isEmpty() || value.equals("true") || value.equals("false"), name, value, "true or false");
        return !value.equals("false");
    }

    /** A time, a size, or both. A bare "m" is a size here, since minutes would be no budget. */
    private static Allowance allowance(String name, String value) {
        if (value.equals("off")) {
            return Allowance.OFF;
        }
        long nanos = Allowance.DEFAULT.nanos;
        long bytes = Allowance.DEFAULT.bytes;
        for (String part : value.split(";", -1)) {
            if (part.trim().endsWith("s")) {
                nanos = amount(part.trim(), new String[] {"ms", "s"}, 1e6, 1e9);
            } else {
                bytes = size(part.trim());
            }
            require(
                    nanos > 0 && bytes >= SMALLEST_SIZE,
                    name,
                    value,
                    "off, or a time, a size or both, such as 10s;128m");
        }
        return new Allowance(nanos, bytes);
    }

    private static long size(String value) {
        String size = value.toLowerCase(Locale.ROOT);
        size = size.endsWith("b") ? size.substring(0, size.length() - 1) : size;
        return amount(size, new String[] {"k", "m", "g", ""}, 1 << 10, 1 << 20, 1 << 30, 1);
    }

    /** A number with one of the units; -1 if it is not that. */
    private static long amount(String value, String[] units, double... factors) {
        int digits = 0;
        while (digits < value.length() && (value.charAt(digits) == '.' || Character.isDigit(value.charAt(digits)))) {
            digits++;
        }
        int unit = Arrays.asList(units).indexOf(value.substring(digits));
        try {
            double amount = unit < 0 ? -1 : Double.parseDouble(value.substring(0, digits)) * factors[unit];
            return amount < Long.MAX_VALUE / 4.0 ? (long) amount : -1;
        } catch (NumberFormatException notANumber) {
            return -1;
        }
    }

    private static void require(boolean valid, String name, String value, String expected) {
        if (!valid) {
            throw new IllegalArgumentException(
                    "bad option " + name + "=" + value + ": expected " + expected + " (valid options: " + VALID + ")");
        }
    }
}
