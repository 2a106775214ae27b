// A network of the test's own, in which an address that is not loopback reaches nobody else.
import {spawnSync} from 'node:child_process';

/** From the range that is set aside for examples. */
export const OWN_ADDRESS = '192.0.2.1';

/** Runs this whole program again in such a network, and exits. It returns true there, and false if none may be made. */
export function enterOwnNetwork() {
  if (process.env.GYRE_TEST_HAS_NETWORK) {
    return true;
  }
  if (spawnSync('unshare', ['-rn', 'true']).status !== 0) {
    return false;
  }
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/_proxy$/i.test(name)));
  const script = `PATH=$PATH:/usr/sbin:/sbin; ip link set lo up; ip address add ${OWN_ADDRESS}/32 dev lo; exec "$@"`;
  const {status} = spawnSync('unshare', ['-rn', 'sh', '-ec', script, 'sh', ...process.argv],
    {env: {...env, GYRE_TEST_HAS_NETWORK: '1'}, stdio: 'inherit'});
  process.exit(status ?? 1);
}
