package org.feedpilot.agent.access;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Collections;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;

/** Reads the {@code tls} section: a PKCS #12 file with the console's key and certificate. */
final class Tls {
  private Tls() {}

  static SSLContext read(Node section, Path folder, Map<String, String> environment) {
    Node name = section.allow("keystore", "password_env").get("keystore");
    Path file = folder.resolve(name.text());
    if (!Files.isRegularFile(file)) {
      throw name.error("there is no file " + Documents.printable(file.toString()) + ".");
    }
    char[] password = Tokens.secret(section.get("password_env"), environment).toCharArray();
    try {
      KeyStore store = KeyStore.getInstance(file.toFile(), password);
      if (!holdsKey(store)) {
        throw name.error("this file holds no private key. Export the key with its certificate.");
      }
      var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(store, password);
      var context = SSLContext.getInstance("TLS");
      context.init(keys.getKeyManagers(), null, null);
      return context;
    } catch (IOException | GeneralSecurityException e) {
      throw name.error(
          "this cannot be opened (" + e.getMessage() + "). Give a PKCS #12 file and its password.");
    }
  }

  private static boolean holdsKey(KeyStore store) throws GeneralSecurityException {
    for (String alias : Collections.list(store.aliases())) {
      if (store.isKeyEntry(alias)) {
        return true;
      }
    }
    return false;
  }
}
