package shop;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Properties;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** Stands for a user's build: runs the named classes, and writes how each test ended to results.properties. */
public final class Main {
    private Main() {}

    public static void main(String[] classes) throws Exception {
        Properties results = new Properties();
        TestExecutionListener listener = new TestExecutionListener() {
            @Override
            public void executionFinished(TestIdentifier test, TestExecutionResult result) {
                String outcome = result.getThrowable().map(Throwable::toString).orElse("passed");
                Object source = test.getSource().orElse(null);
                if (source instanceof MethodSource method && test.isTest()) {
                    results.setProperty(method.getMethodName(), outcome);
                } else if (source instanceof ClassSource type) {
                    results.setProperty(type.getJavaClass().getSimpleName(), outcome);
                }
            }
        };
        LauncherFactory.create()
                .execute(
                        LauncherDiscoveryRequestBuilder.request()
                                .selectors(Arrays.stream(classes)
                                        .map(DiscoverySelectors::selectClass)
                                        .toList())
                                .build(),
                        listener);
        try (var out = Files.newOutputStream(Path.of("results.properties"))) {
            results.store(out, null);
        }
        System.exit(0);
    }
}
