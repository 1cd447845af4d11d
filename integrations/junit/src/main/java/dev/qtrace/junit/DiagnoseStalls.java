package dev.qtrace.junit;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Traces a test, or all tests of a class. One that times out fails with qtrace's diagnosis in its message.
 *
 * <p>It sets no timeout: use JUnit's {@code @Timeout}, or its default.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@ExtendWith(QtraceExtension.class)
public @interface DiagnoseStalls {

    /** Fails a test that passes but has a finding this bad or worse. */
    FailOn failOn() default FailOn.DEFAULT;

    /** The mildest severity that fails a test. */
    enum FailOn {
        /** As the enclosing class says, else the configuration parameter {@code qtrace.failOn}, else never. */
        DEFAULT,
        NEVER,
        CRITICAL,
        WARNING,
        INFO
    }
}
