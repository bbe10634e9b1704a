import type { EnergyBid } from '../../case/timeline.js';
import { type Place, sharedBy } from '../layout.js';
import type { Market } from './scene.js';

/** 17.1.5: a zone's buses by their load, or by the weights set beforehand. */
export function zonalPlaces({ layout, edition }: Market, busLoadsMw: Float64Array): Place[] {
  return layout.zonePlaces.map((preset, zone) => {
    const byLoad = sharedBy(layout.zoneBuses[zone], (bus) => Math.max(busLoadsMw[bus], 0));
    return edition.zonalWeights === 'load-mw' && byLoad ? byLoad : preset;
  });
}

/** A load's bid is where the load is. Any other is spread as its zone's fixed load weights the price. */
export function bidPlace({ layout }: Market, { load, zone }: EnergyBid, zonePlaces: Place[]): Place {
  return load === undefined ? zonePlaces[layout.zone(zone)] : layout.loadPlaces[layout.load(load)];
}
