package org.feedpilot.engine.equation;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.DADD;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.DASTORE;
import static org.objectweb.asm.Opcodes.DDIV;
import static org.objectweb.asm.Opcodes.DLOAD;
import static org.objectweb.asm.Opcodes.DMUL;
import static org.objectweb.asm.Opcodes.DSTORE;
import static org.objectweb.asm.Opcodes.DSUB;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.SIPUSH;
import static org.objectweb.asm.Opcodes.V17;

import java.lang.invoke.MethodHandles;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/**
 * Turns terms into straight-line bytecode. HotSpot never compiles a method above 8,000 bytes, so
 * the terms are cut into parts. Within a part they live in local variables, and between parts in
 * scratch.
 */
final class Compiler {
  private static final int TERMS_PER_PART = 300;
  private static final String NAME = Type.getInternalName(Compiler.class) + "Kernel";
  private static final String OBJECT = Type.getInternalName(Object.class);
  private static final String SIGNATURE = "([D[D[D)V";
  private static final int INPUTS = 0;
  private static final int OUTPUTS = 1;
  private static final int SCRATCH = 2;

  /** Each version of a policy holds the same equations. Sharing their class keeps it warm. */
  private static final Map<ByteBuffer, Kernel> LOADED = new ConcurrentHashMap<>();

  private static final int MOST_KEPT = 100;

  /** Computes a term or, with an index, writes it to the outputs. */
  private record Statement(Term term, int output) {}

  private final List<Term> terms;
  private final List<List<Statement>> parts = new ArrayList<>();

  /** The parts before this one do not depend on the varying inputs. */
  private final int firstVaryingPart;

  /** For each term, the last part that reads it. */
  private final int[] lastRead;

  private final Map<Integer, Integer> locals = new HashMap<>();
  private final Map<Integer, Integer> scratch = new HashMap<>();

  private Compiler(List<Term> terms, List<Term> outputs, int firstVarying) {
    this.terms = terms;
    boolean[] needed = needed(outputs);
    boolean[] varies = new boolean[terms.size()];
    List<Statement> fixed = new ArrayList<>();
    List<Statement> varying = new ArrayList<>();
    for (Term term : terms) {
      varies[term.id] =
          term.left >= 0
              ? varies[term.left] || varies[term.right]
              : term.operation == Operation.INPUT && term.number >= firstVarying;
      if (needed[term.id] && term.left >= 0) {
        (varies[term.id] ? varying : fixed).add(new Statement(term, -1));
      }
    }
    for (int k = 0; k < outputs.size(); k++) {
      if (!outputs.get(k).isZero()) {
        varying.add(new Statement(outputs.get(k), k));
      }
    }
    this.lastRead = new int[terms.size()];
    addParts(fixed);
    this.firstVaryingPart = parts.size();
    addParts(varying);
  }

  private boolean[] needed(List<Term> outputs) {
    boolean[] needed = new boolean[terms.size()];
    outputs.forEach(output -> needed[output.id] = true);
    for (int id = terms.size() - 1; id >= 0; id--) {
      Term term = terms.get(id);
      if (needed[id] && term.left >= 0) {
        needed[term.left] = true;
        needed[term.right] = true;
      }
    }
    return needed;
  }

  private void addParts(List<Statement> statements) {
    for (int first = 0; first < statements.size(); first += TERMS_PER_PART) {
      var part = statements.subList(first, Math.min(statements.size(), first + TERMS_PER_PART));
      for (Statement statement : part) {
        Term term = statement.term();
        boolean written = statement.output() >= 0;
        lastRead[written ? term.id : term.left] = parts.size();
        lastRead[written ? term.id : term.right] = parts.size();
      }
      parts.add(part);
    }
  }

  static Kernel compile(List<Term> terms, List<Term> outputs, int firstVarying) {
    if (LOADED.size() > MOST_KEPT) {
      LOADED.clear();
    }
    byte[] bytes = new Compiler(terms, outputs, firstVarying).type();
    return LOADED.computeIfAbsent(ByteBuffer.wrap(bytes), unused -> define(bytes));
  }

  private static Kernel define(byte[] bytes) {
    try {
      Class<?> kernel = MethodHandles.lookup().defineHiddenClass(bytes, true).lookupClass();
      return (Kernel) kernel.getDeclaredConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("A compiled kernel did not load", e);
    }
  }

  private byte[] type() {
    var type = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    type.visit(
        V17, ACC_FINAL, NAME, null, OBJECT, new String[] {Type.getInternalName(Kernel.class)});
    MethodVisitor constructor = type.visitMethod(0, "<init>", "()V", null, null);
    constructor.visitVarInsn(ALOAD, 0);
    constructor.visitMethodInsn(INVOKESPECIAL, OBJECT, "<init>", "()V", false);
    finish(constructor, RETURN);
    for (int part = 0; part < parts.size(); part++) {
      part(type.visitMethod(ACC_STATIC, "part" + part, SIGNATURE, null, null), part);
    }
    callParts(type.visitMethod(ACC_PUBLIC, "evaluate", SIGNATURE, null, null), 0);
    callParts(type.visitMethod(ACC_PUBLIC, "reevaluate", SIGNATURE, null, null), firstVaryingPart);
    MethodVisitor size = type.visitMethod(ACC_PUBLIC, "scratchSize", "()I", null, null);
    push(size, scratch.size());
    finish(size, IRETURN);
    return type.toByteArray();
  }

  private void callParts(MethodVisitor code, int first) {
    for (int part = first; part < parts.size(); part++) {
      for (int array = INPUTS; array <= SCRATCH; array++) {
        code.visitVarInsn(ALOAD, 1 + array);
      }
      code.visitMethodInsn(INVOKESTATIC, NAME, "part" + part, SIGNATURE, false);
    }
    finish(code, RETURN);
  }

  private void part(MethodVisitor code, int part) {
    locals.clear();
    for (Statement statement : parts.get(part)) {
      int id = statement.term().id;
      if (statement.output() >= 0) {
        store(code, id, OUTPUTS, statement.output());
      } else {
        compute(code, statement.term());
        if (lastRead[id] > part) {
          store(code, id, SCRATCH, scratch.size());
          scratch.put(id, scratch.size());
        }
      }
    }
    finish(code, RETURN);
  }

  private void compute(MethodVisitor code, Term term) {
    load(code, term.left);
    if (term.operation.isBinary()) {
      load(code, term.right);
    }
    switch (term.operation) {
      case ADD -> code.visitInsn(DADD);
      case SUBTRACT -> code.visitInsn(DSUB);
      case MULTIPLY -> code.visitInsn(DMUL);
      case DIVIDE -> code.visitInsn(DDIV);
      case STEP, FINITE -> call(code, Operation.class, term.operation);
      default -> call(code, Math.class, term.operation);
    }
    int slot = SCRATCH + 1 + 2 * locals.size();
    locals.put(term.id, slot);
    code.visitVarInsn(DSTORE, slot);
  }

  private void load(MethodVisitor code, int id) {
    Term term = terms.get(id);
    Integer slot = locals.get(id);
    Integer kept = scratch.get(id);
    if (slot != null) {
      code.visitVarInsn(DLOAD, slot);
    } else if (term.operation == Operation.CONSTANT) {
      code.visitLdcInsn(term.number);
    } else {
      code.visitVarInsn(ALOAD, kept == null ? INPUTS : SCRATCH);
      push(code, kept == null ? (int) term.number : kept);
      code.visitInsn(DALOAD);
    }
  }

  private void store(MethodVisitor code, int id, int array, int index) {
    code.visitVarInsn(ALOAD, array);
    push(code, index);
    load(code, id);
    code.visitInsn(DASTORE);
  }

  private static void push(MethodVisitor code, int value) {
    if (value <= Short.MAX_VALUE) {
      code.visitIntInsn(SIPUSH, value);
    } else {
      code.visitLdcInsn(value);
    }
  }

  private static void call(MethodVisitor code, Class<?> owner, Operation operation) {
    String name = operation.name().toLowerCase(Locale.ROOT);
    String signature = operation.isBinary() ? "(DD)D" : "(D)D";
    code.visitMethodInsn(INVOKESTATIC, Type.getInternalName(owner), name, signature, false);
  }

  private static void finish(MethodVisitor method, int exit) {
    method.visitInsn(exit);
    method.visitMaxs(0, 0);
    method.visitEnd();
  }
}
