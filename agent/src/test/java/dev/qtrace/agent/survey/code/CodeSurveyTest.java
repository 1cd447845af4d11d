package dev.qtrace.agent.survey.code;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.survey.facts.Inquiry;
import dev.qtrace.agent.survey.facts.Pace;
import dev.qtrace.agent.survey.facts.Subject;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.locks.Condition;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.tree.analysis.AnalyzerException;

class CodeSurveyTest {
    private static final String QUEUE = ArrayBlockingQueue.class.getName();

    @Test
    void followsAFieldThroughGettersLocalsParametersAndSubclassesWithoutAWalk() {
        Subject queue = waitedOn(Subject.QUEUE, QUEUE, QUEUE, "put", Shapes.Fields.class, "fill");

        assertThat(roles(queue, Set.of()))
                .containsExactlyInAnyOrder(
                        "producer fill",
                        "producer inherited",
                        "consumer throughGetterAndLocal",
                        "consumer throughParameter",
                        "consumer callsIt +1",
                        "consumer callsThat +2",
                        "consumer usesInjected guessed");
        assertThat(queue.pathInCode.path).isEqualTo("Fields.mine");
    }

    @Test
    void theWalkSettlesWhatTheCodeLeavesOpen() {
        String injected = Shapes.Fields.class.getName() + ".injected";
        Subject alias = new Subject(Subject.QUEUE, QUEUE, this);
        alias.fields.add(injected);
        Subject stranger = new Subject(Subject.QUEUE, QUEUE, this);
        stranger.fields.add(Shapes.Fields.class.getName() + ".mine");

        assertThat(roles(alias, Set.of(injected))).contains("consumer usesInjected");
        assertThat(roles(stranger, Set.of(injected)))
                .contains("producer fill")
                .noneMatch(role -> role.contains("usesInjected"));
    }

    @Test
    void tellsApartTwoLocalsThatLambdasCapture() {
        assertThat(roles(waitedOn(Subject.QUEUE, QUEUE, QUEUE, "put", Shapes.Locals.class, "wire"), Set.of()))
                .contains("producer wire", "consumer drainFirst")
                .noneMatch(role -> role.contains("drainSecond") || role.startsWith("consumer wire"));
    }

    @Test
    void whoeverHandsAnExecutorATaskIsItsQueuesProducer() {
        Subject queue = new Subject(Subject.QUEUE, "java.util.concurrent.LinkedBlockingQueue", this);
        queue.pool = "java.util.concurrent.ThreadPoolExecutor";
        queue.fields.add(Shapes.Pools.class.getName() + ".mine");

        assertThat(roles(queue, Set.of())).containsExactlyInAnyOrder("producer submits", "producer supplies");
    }

    @Test
    void judgesTheWaitsOfAHomeMadeBufferByWhatTheirMethodsDo() {
        Subject monitor = waitedOn(
                "condition", Shapes.Ring.class.getName(), "java.lang.Object", "wait", Shapes.Ring.class, "take");

        assertThat(roles(monitor, Set.of()))
                .containsExactlyInAnyOrder(
                        "producer awaitRoom", "producer put +1", "consumer take", "waiter pause", "releaser put");
    }

    @Test
    void followsAConditionThroughACollection() {
        String type = "java.util.concurrent.locks.AbstractQueuedSynchronizer$ConditionObject";
        Subject condition = waitedOn("condition", type, type, "await", Shapes.Turns.class, "queueUp");

        assertThat(roles(condition, Set.of())).containsExactlyInAnyOrder("waiter queueUp", "releaser next");
        assertThat(condition.pathInCode.path).isEqualTo("Turns.waiters[]");
    }

    @Test
    void marksReleasersThatAShutdownHookRuns() {
        String type = CountDownLatch.class.getName();

        assertThat(roles(waitedOn("latch", type + "$Sync", type, "await", Shapes.Server.class, "serve"), Set.of()))
                .containsExactlyInAnyOrder("releaser close onExit", "releaser run +1 onExit", "releaser abort");
    }

    private static Subject waitedOn(
            String kind, String type, String callee, String call, Class<?> owner, String method) {
        int line;
        try {
            line = new ClassCode(new ClassFiles().read(owner))
                    .methods.stream()
                            .filter(code -> code.name.equals(method))
                            .flatMap(code -> code.calls.stream())
                            .filter(made -> made.name.equals(call))
                            .findFirst()
                            .orElseThrow()
                            .line;
        } catch (AnalyzerException invalid) {
            throw new AssertionError(invalid);
        }
        Subject subject = new Subject(kind, type, null);
        StackTraceElement[] stack = {
            new StackTraceElement(callee, call, null, 1), new StackTraceElement(owner.getName(), method, null, line)
        };
        // Frames leaves out the agent's packages, which these classes are in.
        Frames frames = new Frames(new StackTraceElement[] {stack[0], stack[0]}, Frames.MOST);
        frames.elements[1] = stack[1];
        subject.waits.add(frames);
        return subject;
    }

    private static List<String> roles(Subject subject, Set<String> settledFields) {
        List<Class<?>> classes = new ArrayList<>(List.of(
                ArrayBlockingQueue.class, BlockingQueue.class, Executor.class, ExecutorService.class, Condition.class));
        classes.addAll(List.of(Object.class, StringBuilder.class));
        // One shape at a time, or the others' queues would be guessed at.
        String around = subject.waits.isEmpty()
                ? subject.fields.iterator().next()
                : subject.waits.get(0).elements[1].getClassName();
        for (Class<?> member : Shapes.class.getNestMembers()) {
            Class<?> shape = member == Shapes.Heir.class
                    ? Shapes.Fields.class
                    : member.isAnonymousClass() ? member.getEnclosingClass() : member;
            if (shape != Shapes.class && around.startsWith(shape.getName())) {
                classes.add(member);
            }
        }
        Inquiry inquiry = new Inquiry(true);
        subject.wantsRoles = true;
        inquiry.subjects.add(subject);
        inquiry.settledFields.addAll(settledFields);
        CodeSurvey.run(
                inquiry,
                classes.stream().map(WeakReference<Class<?>>::new).toList(),
                new Pace(inquiry, () -> 0, Long.MAX_VALUE / 4),
                1 << 25);
        return subject.roles.stream()
                .map(role -> role.role + " " + role.frame.getMethodName() + (role.calls > 0 ? " +" + role.calls : "")
                        + (role.guessed ? " guessed" : "") + (role.onExit ? " onExit" : ""))
                .toList();
    }
}
