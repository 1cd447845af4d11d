package dev.qtrace.junit;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.qtrace.junit.DiagnoseStalls.FailOn;
import dev.qtrace.junit.Timeouts.Kind;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtensionContext;

class SettingsTest {
    private static final String TIMEOUT = "junit.jupiter.execution.timeout.";

    @Timeout(7)
    @DiagnoseStalls(failOn = FailOn.WARNING)
    interface Annotated {
        @DiagnoseStalls
        void inherits();

        @Timeout(value = 300, unit = MILLISECONDS)
        @DiagnoseStalls(failOn = FailOn.NEVER)
        void overrides();
    }

    @Test
    void theInnermostTimeoutCountsAndAClassGivesNoneToLifecycleMethods() throws Exception {
        Map<String, String> defaults = Map.of(TIMEOUT + "default", "2 m");

        assertThat(timeout(Kind.TEST, Annotated.class, "overrides", defaults)).isEqualTo(MILLISECONDS.toNanos(300));
        assertThat(timeout(Kind.TEST, Annotated.class, "inherits", defaults)).isEqualTo(SECONDS.toNanos(7));
        assertThat(timeout(Kind.AFTER_EACH, Annotated.class, "inherits", defaults))
                .isEqualTo(MINUTES.toNanos(2));
    }

    @Test
    void theMostSpecificDefaultThatIsValidCounts() throws Exception {
        Map<String, String> defaults = Map.of(
                TIMEOUT + "default", "9",
                TIMEOUT + "testable.method.default", "8s",
                TIMEOUT + "testtemplate.method.default", "700MS",
                TIMEOUT + "beforeall.method.default", "soon");

        assertThat(timeout(Kind.TEST_TEMPLATE, Runnable.class, "run", defaults)).isEqualTo(MILLISECONDS.toNanos(700));
        assertThat(timeout(Kind.TEST, Runnable.class, "run", defaults)).isEqualTo(SECONDS.toNanos(8));
        assertThat(timeout(Kind.BEFORE_ALL, Runnable.class, "run", defaults)).isEqualTo(SECONDS.toNanos(9));
        assertThat(timeout(Kind.TEST, Runnable.class, "run", Map.of())).isEqualTo(Timeouts.NONE);
        assertThat(timeout(Kind.TEST, Annotated.class, "overrides", Map.of(TIMEOUT + "mode", "disabled")))
                .isEqualTo(Timeouts.NONE);
    }

    @Test
    void failOnComesFromTheMethodThenTheClassThenTheConfiguration() throws Exception {
        assertThat(failOn(Annotated.class, "overrides", "info")).isEqualTo(FailOn.NEVER);
        assertThat(failOn(Annotated.class, "inherits", "info")).isEqualTo(FailOn.WARNING);
        assertThat(failOn(Runnable.class, "run", "info")).isEqualTo(FailOn.INFO);
        assertThat(failOn(Runnable.class, "run", "")).isEqualTo(FailOn.NEVER);
        assertThatThrownBy(() -> failOn(Runnable.class, "run", "warn"))
                .hasMessage("bad setting qtrace.failOn=warn: expected critical, warning, info or never");
    }

    private static FailOn failOn(Class<?> type, String name, String configured) throws Exception {
        Map<String, String> parameters = Map.of("qtrace.failOn", configured);
        return new Settings(context(type.getMethod(name), context(type, null, parameters), parameters)).failOn();
    }

    private static long timeout(Kind kind, Class<?> type, String name, Map<String, String> parameters)
            throws Exception {
        Method method = type.getMethod(name);
        return Timeouts.nanos(kind, method, context(method, context(type, null, parameters), parameters));
    }

    private static ExtensionContext context(
            AnnotatedElement element, ExtensionContext parent, Map<String, String> parameters) {
        return (ExtensionContext) Proxy.newProxyInstance(
                SettingsTest.class.getClassLoader(),
                new Class<?>[] {ExtensionContext.class},
                (proxy, method, arguments) -> switch (method.getName()) {
                    case "getElement" -> Optional.of(element);
                    case "getParent" -> Optional.ofNullable(parent);
                    case "getConfigurationParameter" -> Optional.ofNullable(parameters.get((String) arguments[0]));
                    default -> throw new UnsupportedOperationException(method.getName());
                });
    }
}
