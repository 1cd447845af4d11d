package dev.qtrace.agent.instrument;

import dev.qtrace.agent.probe.Counts;
import dev.qtrace.agent.probe.Operations;
import dev.qtrace.agent.probe.QueueProbes;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.Opcodes;

/** Surrounds a queue method with its entry probe and an exit probe for each way out. */
final class OperationRewriter extends GuardedReturns {
    private static final String LINK = ProbeCalls.LINK;
    private static final String OBJECT = ProbeCalls.OBJECT;

    private final Plan plan;
    private final OperationKind kind;
    private final Label body = new Label();

    OperationRewriter(AddedLocals locals, MethodShape method, Plan plan, OperationKind kind) {
        super(locals, method);
        this.plan = plan;
        this.kind = kind;
    }

    @Override
    public void visitCode() {
        super.visitCode();
        if (kind.takesElement() && method.firstObjectArgument() >= 0) {
            locals.visitVarInsn(Opcodes.ALOAD, method.firstObjectArgument());
            locals.define(locals.element, "java/lang/Object");
        }
        if (kind.countsElements()) {
            if (kind == OperationKind.CLAIM && method.arguments().length > 0) {
                locals.visitVarInsn(Opcodes.ILOAD, 1);
            } else {
                ProbeCalls.push(locals, kind == OperationKind.CLAIM ? 1 : 0);
            }
            locals.define(locals.counter, Opcodes.INTEGER);
        }
        locals.visitVarInsn(Opcodes.ALOAD, 0);
        if (plan.queueField != null) {
            locals.visitFieldInsn(
                    Opcodes.GETFIELD, plan.shape.name, plan.queueField, plan.shape.fields.get(plan.queueField));
        }
        String name = plan.vocabulary == Vocabulary.ITERATOR ? "iterator.".concat(method.name) : method.name;
        ProbeCalls.push(locals, Operations.register(name, kind.role));
        if (kind.takesElement() || kind == OperationKind.CLAIM) {
            loadElement();
            probe("enterInsert", "(" + OBJECT + "I" + OBJECT + ")" + LINK);
        } else {
            probe("enter", "(" + OBJECT + "I)" + LINK);
        }
        locals.define(locals.link, ProbeCalls.LINK_CLASS);
        locals.visitLabel(body);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
        boolean handsOver = kind == OperationKind.DRAIN
                && onInterface
                && descriptor.startsWith("(" + OBJECT + ")")
                && (name.equals("add") || name.equals("accept"));
        if (handsOver) {
            locals.visitInsn(Opcodes.DUP);
            loadLink();
            locals.visitVarInsn(Opcodes.ILOAD, locals.counter);
            probe("handing", "(" + OBJECT + LINK + "I)V");
        }
        super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
        if (handsOver || (kind == OperationKind.ADD_ALL && isIteratorNext(owner, name))) {
            locals.visitIincInsn(locals.counter, 1);
        }
    }

    @Override
    void probeReturn() {
        switch (kind) {
            case OFFER:
            case OFFER_WITH_CODE:
            case PUT:
                if (kind == OperationKind.PUT) {
                    locals.visitInsn(Opcodes.ICONST_1);
                } else {
                    loadResult();
                }
                loadLink();
                loadElement();
                if (kind == OperationKind.OFFER_WITH_CODE) {
                    probe("offeredWithCode", "(I" + LINK + OBJECT + ")V");
                } else {
                    probe("offered", "(Z" + LINK + OBJECT + ")V");
                }
                return;
            case ADD_ALL:
            case CLAIM:
                locals.visitVarInsn(Opcodes.ILOAD, locals.counter);
                probeWithLink("insertedMany", "I");
                return;
            case TAKE_VALUE:
                locals.visitInsn(Opcodes.ICONST_1);
                probeWithLink("drained", "I");
                return;
            case FILL:
                probeResult("supplied", "I");
                return;
            case POLL:
                probeResult("polled", OBJECT);
                return;
            case DRAIN:
                probeResult("drained", "I");
                return;
            case REMOVE:
                probeResult("removed", "Z");
                return;
            case IS_EMPTY:
                probeResult("checked", "Z");
                return;
            case PEEK:
                probeResult("peeked", OBJECT);
                return;
            case PURGE:
                probeWithLink("purged", "");
                return;
            case SIZE:
                observed(Counts.SIZE_CALLS);
                return;
            case REMAINING_CAPACITY:
                observed(Counts.CAPACITY_CHECKS);
                return;
            case AWAIT_ELEMENTS:
                observed(QueueProbes.NO_COUNTER);
                return;
            case OTHER:
                probeWithLink("scanned", "");
                return;
        }
    }

    @Override
    void repair() {
        loadLink();
        locals.visitInsn(Opcodes.LCONST_0);
        locals.visitFieldInsn(Opcodes.PUTFIELD, ProbeCalls.LINK_CLASS, "calls", "J");
    }

    /** Adds the handler for exceptions from the method's own code. It is last in the table, so it sees those that escape. */
    @Override
    public void visitMaxs(int maxStack, int maxLocals) {
        Label thrown = new Label();
        Label probeStart = new Label();
        Label probeEnd = new Label();
        Label probeFailed = new Label();
        locals.visitTryCatchBlock(body, thrown, thrown, null);
        locals.visitTryCatchBlock(probeStart, probeEnd, probeFailed, null);

        locals.handler(thrown, null);
        locals.visitVarInsn(Opcodes.ASTORE, locals.result);
        locals.visitLabel(probeStart);
        locals.visitVarInsn(Opcodes.ALOAD, locals.result);
        loadLink();
        loadElement();
        ProbeCalls.push(locals, kind.role);
        if (kind == OperationKind.DRAIN) {
            locals.visitVarInsn(Opcodes.ILOAD, locals.counter);
        } else {
            locals.visitInsn(Opcodes.ICONST_0);
        }
        probe("threw", "(" + ProbeCalls.THROWABLE + LINK + OBJECT + "II)V");
        locals.visitLabel(probeEnd);
        rethrow();

        locals.handler(probeFailed, "java/lang/Throwable");
        locals.visitInsn(Opcodes.POP);
        repair();
        rethrow();
        super.visitMaxs(maxStack, maxLocals);
    }

    private void rethrow() {
        locals.visitVarInsn(Opcodes.ALOAD, locals.result);
        locals.visitInsn(Opcodes.ATHROW);
    }

    private void observed(int counter) {
        loadLink();
        ProbeCalls.push(locals, counter);
        probe("observed", "(" + LINK + "I)V");
    }

    private void probeResult(String probe, String resultDescriptor) {
        loadResult();
        probeWithLink(probe, resultDescriptor);
    }

    private void probeWithLink(String probe, String firstArgument) {
        loadLink();
        probe(probe, "(" + firstArgument + LINK + ")V");
    }

    private void probe(String probe, String descriptor) {
        ProbeCalls.call(locals, "QueueProbes", probe, descriptor);
    }

    private void loadLink() {
        locals.visitVarInsn(Opcodes.ALOAD, locals.link);
    }

    private void loadElement() {
        if (locals.isDefined(locals.element)) {
            locals.visitVarInsn(Opcodes.ALOAD, locals.element);
        } else {
            locals.visitInsn(Opcodes.ACONST_NULL);
        }
    }
}
