// What the project needs from the operating system, and how to tell whether it is there.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function findOnPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export function findChromium() {
  const installed = [
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  ];
  return (
    process.env.CHROMIUM_PATH ??
    findOnPath('chromium', 'chromium-browser', 'google-chrome') ??
    installed.find(existsSync)
  );
}

/** How the tests start Chromium: with its software WebGPU adapter, and off the network. */
export const chromiumFlags = [
  '--enable-unsafe-webgpu',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
  '--disable-sync',
];

function isInstalled(name) {
  const { stdout } = spawnSync('dpkg-query', ['--show', '--showformat', `$\{db:Status-Status}`, name]);
  return String(stdout).startsWith('installed');
}

/** The first two run the desktop example; node-gtk needs the rest where it has no prebuilt binary. */
const GTK = ['gir1.2-gtk-3.0', 'libharfbuzz-gobject0', 'libgirepository1.0-dev', 'libcairo2-dev', 'build-essential'];

/** For each need, the Debian packages that are missing. */
export const missingPackages = {
  gtk: () => (findOnPath('dpkg-query') ? GTK.filter((name) => !isInstalled(name)) : []),
  xvfb: () => [...(findOnPath('Xvfb') ? [] : ['xvfb']), ...(findOnPath('xdotool') ? [] : ['xdotool'])],
  // macOS and Windows always have an adapter. Other Linux systems are told what to install when none is found.
  mesa: () =>
    findOnPath('dpkg-query')
      ? ['libegl1', 'libgles2', 'libegl-mesa0', 'libgl1-mesa-dri'].filter((name) => !isInstalled(name))
      : [],
  chromium: () => (findChromium() ? [] : ['chromium']),
  redis: () => ['redis-server', 'openssl'].filter((name) => !findOnPath(name)),
};
