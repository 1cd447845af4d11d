package dev.qtrace.junit;

import dev.qtrace.junit.DiagnoseStalls.FailOn;
import java.lang.annotation.Annotation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.AnnotationSupport;

/** What the annotations and JUnit's configuration parameters say about one test. */
final class Settings {
    private final ExtensionContext context;

    Settings(ExtensionContext context) {
        this.context = context;
    }

    /** Those on the test and on what encloses it, innermost first. */
    static <A extends Annotation> List<A> annotations(ExtensionContext context, Class<A> type) {
        List<A> found = new ArrayList<>();
        for (ExtensionContext at = context; at != null; at = at.getParent().orElse(null)) {
            at.getElement()
                    .flatMap(element -> AnnotationSupport.findAnnotation(element, type))
                    .ifPresent(found::add);
        }
        return found;
    }

    /** Never {@code DEFAULT}. */
    FailOn failOn() {
        for (DiagnoseStalls annotation : annotations(context, DiagnoseStalls.class)) {
            if (annotation.failOn() != FailOn.DEFAULT) {
                return annotation.failOn();
            }
        }
        String text = parameter("qtrace.failOn", "never");
        for (FailOn failOn : FailOn.values()) {
            if (failOn != FailOn.DEFAULT && failOn.name().equalsIgnoreCase(text)) {
                return failOn;
            }
        }
        throw bad("qtrace.failOn", text, "critical, warning, info or never");
    }

    long skipUnderNanos() {
        String text = parameter("qtrace.skipUnder", "0");
        return Timeouts.parse(text).orElseThrow(() -> bad("qtrace.skipUnder", text, "a time such as 500ms or 2s"));
    }

    Path folder() {
        boolean gradle = !Files.isDirectory(Paths.get("target")) && Files.isDirectory(Paths.get("build"));
        return Paths.get(parameter("qtrace.dir", gradle ? "build/qtrace" : "target/qtrace"))
                .toAbsolutePath();
    }

    String agentOptions() {
        return parameter("qtrace.agent", "");
    }

    Path javaHome() {
        return Paths.get(parameter("qtrace.javaHome", System.getProperty("java.home")));
    }

    String applicationPackages() {
        return parameter("qtrace.app", "");
    }

    /** Empty if there is none. */
    String ignoreFile() {
        return parameter("qtrace.ignore", "");
    }

    boolean parallel() {
        return Boolean.parseBoolean(parameter("junit.jupiter.execution.parallel.enabled", "false"));
    }

    /** {@code OrderTest.shipsAnOrder}. */
    String testName() {
        return context.getTestClass().map(Class::getSimpleName).orElse("test")
                + context.getTestMethod().map(method -> "." + method.getName()).orElse("");
    }

    /** Whether the frame is of the test's method, or of a lambda that is written in it. */
    boolean isOfTest(StackTraceElement frame) {
        return context.getTestMethod()
                .filter(method -> method.getDeclaringClass().getName().equals(frame.getClassName()))
                .filter(method ->
                        frame.getMethodName().matches("(lambda\\$)?" + Pattern.quote(method.getName()) + "(\\$.*)?"))
                .isPresent();
    }

    private String parameter(String key, String otherwise) {
        return context.getConfigurationParameter(key)
                .map(String::trim)
                .filter(value -> !value.isEmpty())
                .orElse(otherwise);
    }

    private static ExtensionConfigurationException bad(String key, String value, String expected) {
        return new ExtensionConfigurationException("bad setting " + key + "=" + value + ": expected " + expected);
    }
}
