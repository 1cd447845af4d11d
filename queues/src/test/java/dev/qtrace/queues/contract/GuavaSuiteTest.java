package dev.qtrace.queues.contract;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.testing.QueueTestSuiteBuilder;
import com.google.common.collect.testing.SampleElements;
import com.google.common.collect.testing.TestQueueGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.testers.CollectionAddAllTester;
import com.google.common.collect.testing.testers.CollectionAddTester;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.stream.Stream;
import junit.framework.TestResult;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class GuavaSuiteTest {
    @ParameterizedTest
    @MethodSource(Subjects.ROOMY)
    void passesGuavasQueueSuite(Subject subject) {
        QueueTestSuiteBuilder<Item> suite =
                suiteFor(subject).withFeatures(CollectionFeature.GENERAL_PURPOSE, CollectionSize.ANY);
        if (!subject.kind().heap()) {
            suite.withFeatures(CollectionFeature.KNOWN_ORDER);
        }
        assertPasses(suite, 200);
    }

    @ParameterizedTest
    @MethodSource(Subjects.HANDOFF)
    void passesGuavasSuiteForAnEmptyCollection(Subject subject) {
        // Guava expects an insertion to succeed or to be unsupported. Here it is refused for want of a consumer.
        List<Method> insertions = Stream.<Class<?>>of(CollectionAddTester.class, CollectionAddAllTester.class)
                .flatMap(tester -> Arrays.stream(tester.getDeclaredMethods()))
                .toList();
        assertPasses(
                suiteFor(subject)
                        .withFeatures(CollectionFeature.SUPPORTS_REMOVE, CollectionSize.ZERO)
                        .suppressing(insertions),
                30);
    }

    private static QueueTestSuiteBuilder<Item> suiteFor(Subject subject) {
        QueueTestSuiteBuilder<Item> suite = QueueTestSuiteBuilder.using(new Generator(subject))
                .named(subject.toString())
                .withFeatures(CollectionFeature.ALLOWS_NULL_QUERIES);
        return subject.kind() == Kind.DELAY ? suite : suite.withFeatures(CollectionFeature.SERIALIZABLE);
    }

    private static void assertPasses(QueueTestSuiteBuilder<Item> suite, int fewestTests) {
        TestResult result = new TestResult();
        suite.createTestSuite().run(result);
        assertThat(Collections.list(result.errors())).isEmpty();
        assertThat(Collections.list(result.failures())).isEmpty();
        assertThat(result.runCount()).isGreaterThanOrEqualTo(fewestTests);
    }

    private record Generator(Subject subject) implements TestQueueGenerator<Item> {
        @Override
        public Queue<Item> create(Object... elements) {
            Queue<Item> queue = subject.create();
            for (Object element : elements) {
                queue.add((Item) element);
            }
            return queue;
        }

        @Override
        public SampleElements<Item> samples() {
            return new SampleElements<>(new Item(1), new Item(2), new Item(3), new Item(4), new Item(5));
        }

        @Override
        public Item[] createArray(int length) {
            return new Item[length];
        }

        @Override
        public Iterable<Item> order(List<Item> insertionOrder) {
            return insertionOrder;
        }
    }
}
