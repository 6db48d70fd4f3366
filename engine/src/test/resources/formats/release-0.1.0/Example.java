import java.nio.file.Path;
import java.util.List;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;

public class Example {
  /** Takes a process file, a file or folder of batches, and where to write the policy. */
  public static void main(String[] args) {
    var process = ProcessFile.read(Path.of(args[0]));
    var batches = BatchFiles.read(process, List.of(Path.of(args[1])), System.err::println);
    var options = new Training.Options(Method.bestFor(process), 1, 0);
    var policy = Training.train(process, batches, options, Progress.NONE);
    PolicyFile.write(Path.of(args[2]), policy);

    var estimator = new Estimator(policy.model());
    estimator.observe(0, process.stateIndex("volume"), process.start()[process.stateIndex("volume")]);
    double[] wanted = policy.act(0, estimator.at(0));
    double[] feed = process.admissible(0, wanted, null);
    estimator.apply(0, feed);
    System.out.println("First feed: " + feed[0]);
  }
}
