package dev.qtrace.junit;

import dev.qtrace.junit.DiagnoseStalls.FailOn;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.TestInstance.Lifecycle;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.BeforeTestExecutionCallback;
import org.junit.jupiter.api.extension.DynamicTestInvocationContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ExtensionContext.Namespace;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.LifecycleMethodExecutionExceptionHandler;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;

/**
 * The extension behind {@link DiagnoseStalls}, which JUnit's auto-detection also finds.
 *
 * <p>It uses nothing that JUnit 5.5 lacks. So it is not told of a timeout beforehand, and works out for itself when
 * the interrupt is due.
 */
public final class QtraceExtension
        implements BeforeAllCallback,
                BeforeEachCallback,
                BeforeTestExecutionCallback,
                AfterTestExecutionCallback,
                AfterEachCallback,
                AfterAllCallback,
                InvocationInterceptor,
                TestExecutionExceptionHandler,
                LifecycleMethodExecutionExceptionHandler {

    private static final Namespace RUNS = Namespace.create(QtraceExtension.class);

    /** The owner of the threads that a test's constructor started. The test then begins on the same thread. */
    private static final ThreadLocal<Owner> CONSTRUCTED = new ThreadLocal<>();

    @Override
    public void beforeAll(ExtensionContext context) {
        begin(context, Owner.ofClass());
    }

    @Override
    public <T> T interceptTestClassConstructor(
            Invocation<T> invocation, ReflectiveInvocationContext<Constructor<T>> call, ExtensionContext context)
            throws Throwable {
        if (context.getTestInstanceLifecycle().orElse(Lifecycle.PER_METHOD) == Lifecycle.PER_CLASS) {
            return invocation.proceed();
        }
        Class<?> type = call.getTargetClass();
        boolean nested = type.isMemberClass() && !Modifier.isStatic(type.getModifiers());
        Owner outer = nested ? CONSTRUCTED.get() : null;
        Owner owner = outer != null ? outer : Owner.ofTest();
        CONSTRUCTED.set(owner);
        Owner before = Lineage.mark(owner);
        try {
            return invocation.proceed();
        } finally {
            Lineage.mark(before);
        }
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        Owner constructed = CONSTRUCTED.get();
        CONSTRUCTED.remove();
        begin(context, constructed != null ? constructed : Owner.ofTest());
    }

    @Override
    public void beforeTestExecution(ExtensionContext context) {
        withRun(context, TestRun::betweenMethods);
    }

    @Override
    public void afterTestExecution(ExtensionContext context) {
        FailOn failOn = new Settings(context).failOn();
        if (failOn != FailOn.NEVER && !context.getExecutionException().isPresent()) {
            withRun(context, run -> run.requireNoFinding(failOn));
        }
        withRun(context, TestRun::betweenMethods);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        withRun(context, TestRun::end);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        withRun(context, TestRun::end);
    }

    @Override
    public void interceptBeforeAllMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
            throws Throwable {
        proceed(invocation, call, context, Timeouts.Kind.BEFORE_ALL);
    }

    @Override
    public void interceptBeforeEachMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
            throws Throwable {
        proceed(invocation, call, context, Timeouts.Kind.BEFORE_EACH);
    }

    @Override
    public void interceptTestMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
            throws Throwable {
        proceed(invocation, call, context, Timeouts.Kind.TEST);
    }

    @Override
    public void interceptTestTemplateMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
            throws Throwable {
        proceed(invocation, call, context, Timeouts.Kind.TEST_TEMPLATE);
    }

    @Override
    public <T> T interceptTestFactoryMethod(
            Invocation<T> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
            throws Throwable {
        return proceed(invocation, call, context, Timeouts.Kind.TEST_FACTORY);
    }

    @Override
    public void interceptDynamicTest(
            Invocation<@Nullable Void> invocation, DynamicTestInvocationContext call, ExtensionContext context)
            throws Throwable {
        interceptDynamicTest(invocation, context);
    }

    /** The form that JUnit calls before 5.8. No callback or exception handler hears of a dynamic test. */
    public void interceptDynamicTest(Invocation<@Nullable Void> invocation, ExtensionContext context) throws Throwable {
        TestRun factory = run(context);
        if (factory == null && context.getParent().isPresent()) {
            interceptDynamicTest(invocation, context.getParent().get());
        } else if (factory == null) {
            invocation.proceed();
        } else {
            TestRun run = factory.beginPart();
            try {
                invocation.proceed();
            } catch (Throwable failure) {
                throw explained(run, failure);
            } finally {
                run.endPart();
            }
        }
    }

    @Override
    public void interceptAfterEachMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
            throws Throwable {
        proceed(invocation, call, context, Timeouts.Kind.AFTER_EACH);
    }

    @Override
    public void interceptAfterAllMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
            throws Throwable {
        proceed(invocation, call, context, Timeouts.Kind.AFTER_ALL);
    }

    @Override
    public void handleTestExecutionException(ExtensionContext context, Throwable failure) throws Throwable {
        throw explained(run(context), failure);
    }

    @Override
    public void handleBeforeAllMethodExecutionException(ExtensionContext context, Throwable failure) throws Throwable {
        throw explained(run(context), failure);
    }

    @Override
    public void handleBeforeEachMethodExecutionException(ExtensionContext context, Throwable failure) throws Throwable {
        throw explained(run(context), failure);
    }

    @Override
    public void handleAfterEachMethodExecutionException(ExtensionContext context, Throwable failure) throws Throwable {
        throw explained(run(context), failure);
    }

    @Override
    public void handleAfterAllMethodExecutionException(ExtensionContext context, Throwable failure) throws Throwable {
        throw explained(run(context), failure);
    }

    private static void begin(ExtensionContext context, Owner owner) {
        Settings settings = new Settings(context);
        context.getStore(RUNS).put(context.getUniqueId(), TestRun.begin(Watchdog.of(settings), settings, owner));
    }

    private static <T> T proceed(
            Invocation<T> invocation,
            ReflectiveInvocationContext<Method> call,
            ExtensionContext context,
            Timeouts.Kind kind)
            throws Throwable {
        TestRun run = run(context);
        if (run == null) {
            return invocation.proceed();
        }
        Deadline deadline = run.methodBegins(Timeouts.nanos(kind, call.getExecutable(), context));
        try {
            return invocation.proceed();
        } finally {
            run.methodEnded(deadline);
        }
    }

    private static Throwable explained(@Nullable TestRun run, Throwable failure) {
        return run != null && Failures.isTimeout(failure) ? Failures.with(failure, run.diagnoseTimeout()) : failure;
    }

    private static void withRun(ExtensionContext context, Consumer<TestRun> action) {
        TestRun run = run(context);
        if (run != null) {
            action.accept(run);
        }
    }

    /** Null if an extension before this one kept the test from beginning. */
    private static @Nullable TestRun run(ExtensionContext context) {
        return context.getStore(RUNS).get(context.getUniqueId(), TestRun.class);
    }
}
