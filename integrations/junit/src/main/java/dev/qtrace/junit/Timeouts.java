package dev.qtrace.junit;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.AnnotationSupport;

/** The timeout that JUnit applies to a method, by the rules in its user guide. */
final class Timeouts {
    static final long NONE = Long.MAX_VALUE;

    private static final String PREFIX = "junit.jupiter.execution.timeout.";
    private static final Pattern DURATION = Pattern.compile("(\\d{1,18}) ?(ns|μs|ms|s|m|h|d)?");
    private static final List<String> SUFFIXES = Arrays.asList("ns", "μs", "ms", "s", "m", "h", "d");
    private static final TimeUnit[] UNITS = {NANOSECONDS, MICROSECONDS, MILLISECONDS, SECONDS, MINUTES, HOURS, DAYS};

    enum Kind {
        BEFORE_ALL,
        BEFORE_EACH,
        TEST,
        TEST_TEMPLATE,
        TEST_FACTORY,
        AFTER_EACH,
        AFTER_ALL;

        boolean isTestable() {
            return this == TEST || this == TEST_TEMPLATE || this == TEST_FACTORY;
        }

        String word() {
            return name().replace("_", "").toLowerCase(Locale.ROOT);
        }
    }

    private Timeouts() {}

    static long nanos(Kind kind, Method method, ExtensionContext context) {
        String mode =
                context.getConfigurationParameter(PREFIX + "mode").orElse("").trim();
        if (mode.equalsIgnoreCase("disabled") || (mode.equalsIgnoreCase("disabled_on_debug") && isDebugged())) {
            return NONE;
        }
        Optional<Timeout> annotation = kind.isTestable()
                ? Settings.annotations(context, Timeout.class).stream().findFirst()
                : AnnotationSupport.findAnnotation(method, Timeout.class);
        if (annotation.isPresent()) {
            return annotation.get().unit().toNanos(annotation.get().value());
        }
        for (String scope : Arrays.asList(
                kind.word() + ".method.", kind.isTestable() ? "testable.method." : "lifecycle.method.", "")) {
            OptionalLong configured = parse(context.getConfigurationParameter(PREFIX + scope + "default")
                    .orElse(""));
            if (configured.orElse(0) > 0) {
                return configured.getAsLong();
            }
        }
        return NONE;
    }

    /** As JUnit writes a duration: {@code 500 ms}, {@code 2m}, or seconds without a unit. */
    static OptionalLong parse(String text) {
        Matcher duration = DURATION.matcher(text.trim().toLowerCase(Locale.ROOT));
        if (!duration.matches()) {
            return OptionalLong.empty();
        }
        String unit = duration.group(2) == null ? "s" : duration.group(2);
        return OptionalLong.of(UNITS[SUFFIXES.indexOf(unit)].toNanos(Long.parseLong(duration.group(1))));
    }

    private static boolean isDebugged() {
        return ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .anyMatch(argument -> argument.startsWith("-agentlib:jdwp") || argument.startsWith("-Xrunjdwp"));
    }
}
