package dev.qtrace.kit;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.AnnotationBasedArgumentsProvider;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.ArgumentsSource;
import org.junit.jupiter.params.support.ParameterDeclarations;

/** Runs a test that takes a {@link Jvm} once for each of {@link Jvm#all()}. */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest(name = "{0}", allowZeroInvocations = true)
@ArgumentsSource(OnEachJvm.Provider.class)
public @interface OnEachJvm {
    /** The oldest Java version that the test applies to. */
    int from() default 8;

    /** Supplies the JVMs to JUnit. */
    final class Provider extends AnnotationBasedArgumentsProvider<OnEachJvm> {
        @Override
        protected Stream<Arguments> provideArguments(
                ParameterDeclarations parameters, ExtensionContext context, OnEachJvm annotation) {
            return Jvm.all().stream()
                    .filter(jvm -> jvm.feature() >= annotation.from())
                    .map(Arguments::of);
        }
    }
}
