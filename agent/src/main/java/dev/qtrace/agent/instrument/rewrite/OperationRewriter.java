package dev.qtrace.agent.instrument.rewrite;

import dev.qtrace.agent.instrument.plan.MethodShape;
import dev.qtrace.agent.instrument.plan.OperationKind;
import dev.qtrace.agent.instrument.plan.OperationKind.Operand;
import dev.qtrace.agent.instrument.plan.Plan;
import dev.qtrace.agent.instrument.plan.Vocabulary;
import dev.qtrace.agent.probe.catalog.Operations;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Surrounds a queue method with its entry probe and an exit probe for each way out. */
final class OperationRewriter extends GuardedReturns {
    private static final String USE = ProbeCalls.USE;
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
            if (kind.isToldTheCount() && method.descriptor.startsWith("(I")) {
                locals.visitVarInsn(Opcodes.ILOAD, 1);
            } else {
                locals.visitLdcInsn(kind.isToldTheCount() ? 1 : 0);
            }
            locals.define(locals.counter, Opcodes.INTEGER);
        }
        ProbeCalls.loadQueue(locals, plan);
        String name = plan.vocabulary == Vocabulary.ITERATOR ? "iterator.".concat(method.name) : method.name;
        locals.visitLdcInsn(Operations.register(name, kind.role));
        boolean inserts = kind.takesElement() || kind == OperationKind.CLAIM;
        probe(
                inserts ? "enterInsert" : "enter",
                "(" + OBJECT + "I" + (inserts ? load(Operand.ELEMENT) : "") + ")" + USE);
        locals.define(locals.use, ProbeCalls.USE_CLASS);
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
            probe("handing", "(" + OBJECT + load(Operand.USE) + load(Operand.COUNT) + ")V");
        }
        super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
        if (handsOver || (kind == OperationKind.ADD_ALL && isIteratorNext(owner, name))) {
            locals.visitIincInsn(locals.counter, 1);
        }
    }

    @Override
    void probeReturn() {
        StringBuilder descriptor = new StringBuilder("(");
        for (Operand operand : kind.operands) {
            descriptor.append(load(operand));
        }
        ProbeCalls.call(locals, kind.probe, descriptor + ")V");
    }

    /** Puts the operand on the stack, and returns the descriptor by which probes take it. */
    private String load(Operand operand) {
        if (operand == Operand.USE) {
            locals.visitVarInsn(Opcodes.ALOAD, locals.use);
            return USE;
        }
        if (operand == Operand.ELEMENT) {
            if (locals.isDefined(locals.element)) {
                locals.visitVarInsn(Opcodes.ALOAD, locals.element);
            } else {
                locals.visitInsn(Opcodes.ACONST_NULL);
            }
            return OBJECT;
        }
        if (operand == Operand.COUNT) {
            locals.visitVarInsn(Opcodes.ILOAD, locals.counter);
            return "I";
        }
        if (operand == Operand.RESULT && resultType.getSort() != Type.VOID) {
            loadResult();
            return resultType.getSort() >= Type.ARRAY ? OBJECT : resultType.getDescriptor();
        }
        locals.visitLdcInsn(operand.constant);
        return operand == Operand.TRUE || operand == Operand.RESULT ? "Z" : "I";
    }

    @Override
    void repair() {
        if (!plan.seesState) {
            return;
        }
        load(Operand.USE);
        locals.visitInsn(Opcodes.LCONST_0);
        locals.visitFieldInsn(Opcodes.PUTFIELD, ProbeCalls.USE_CLASS, "calls", "J");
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
        load(Operand.USE);
        load(Operand.ELEMENT);
        locals.visitLdcInsn(kind.role);
        if (kind == OperationKind.DRAIN) {
            locals.visitVarInsn(Opcodes.ILOAD, locals.counter);
        } else {
            locals.visitInsn(Opcodes.ICONST_0);
        }
        probe("threw", "(" + ProbeCalls.THROWABLE + USE + OBJECT + "II)V");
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

    private void probe(String probe, String descriptor) {
        ProbeCalls.call(locals, "QueueProbes." + probe, descriptor);
    }
}
